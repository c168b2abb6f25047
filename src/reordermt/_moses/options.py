"""Moses's options, by what they mean to us."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


SHORT_NAMES = dict(
    pair.split(":")
    for pair in _names(
        """
        v:verbose th:threads f:config i:input-file s:stack b:beam-threshold sd:stack-diversity
        dl:distortion-limit cbp:cube-pruning-pop-limit cbd:cube-pruning-diversity
        cbls:cube-pruning-lazy-scoring cbds:cube-pruning-deterministic-search
        edt:early-discarding-threshold tot:translation-option-threshold dd:disable-discarding
        edc:early-distortion-cost mp:monotone-at-punctuation da:phrase-drop-allowed
        du:drop-unknown mu:mark-unknown mbr:minimum-bayes-risk lmbr:lminimum-bayes-risk
        con:consensus-decoding xi:xml-input xb:xml-brackets fd:factor-delimiter wf:weight-file
        t:report-segmentation tt:report-segmentation-enriched T:translation-details
        Ttree:tree-translation-details Tall:translation-all-details owg:output-word-graph
        osg:output-search-graph osgx:output-search-graph-extended usg:unpruned-search-graph
        slf:output-search-graph-slf lhssg:include-lhs-in-search-graph r:recover-input-path
        dpb:decoding-graph-backoff aws:alternate-weight-setting cpt:continue-partial-translation
        d:weight-d lm:weight-l tm:weight-t w:weight-w u:weight-u lr:weight-lr g:weight-generation
        """
    )
)

READ = _names(
    """
    feature weight input-factors output-factors mapping search-algorithm inputtype stack
    cube-pruning-pop-limit distortion-limit max-chart-span max-phrase-length
    """
)

# They tune Moses's speed, memory, pruning, log or server, or serve a switch that is refused.
IDLE = _names(
    """
    verbose threads config description show-weights time-out segment-time-out non-terminals
    beam-threshold stack-diversity early-discarding-threshold translation-option-threshold
    disable-discarding max-partial-trans-opt max-trans-opt-per-coverage rule-limit ttable-limit
    cube-pruning-diversity cube-pruning-lazy-scoring cube-pruning-deterministic-search
    minphr-memory minlexr-memory no-cache use-persistent-cache persistent-cache-size
    clean-lm-cache lmodel-dub use-alignment-info factor-delimiter xml-brackets
    decoding-graph-backoff source-label-overlap default-non-term-for-empty-range-only
    s2t-parsing-algorithm parsing-algorithm start-translation-id report-all-factors
    report-all-factors-in-n-best n-best-factor labeled-n-best-list sort-word-alignment
    include-segmentation-in-n-best include-alignment-in-n-best print-alignment-info-in-n-best
    print-passthrough-in-n-best n-best-trees unpruned-search-graph include-lhs-in-search-graph
    mbr-size mbr-scale lmbr-p lmbr-r lmbr-thetas lmbr-map-weight lmbr-pruning-factor
    lattice-hypo-set unknown-word-prefix unknown-word-suffix recover-input-path text-type
    server-port server-log serial server-maxconn server-maxconn-backlog server-timeout
    server-keepalive-maxconn server-keepalive-timeout session-timeout session-cache-size
    """
)

# They leave the translations as they are, but a user could miss what they do.
UNHEEDED = _names(
    """
    input-file xml-input server daemon early-distortion-cost n-best-list n-best-list-file
    n-best-list-size lattice-samples output-unknowns alignment-output-file print-alignment-info
    print-id print-passthrough print-all-derivations output-hypo-score report-segmentation
    report-segmentation-enriched translation-details tree-translation-details
    translation-all-details output-word-graph output-search-graph output-search-graph-extended
    output-search-graph-slf output-search-graph-hypergraph
    """
)

# They change translations, unless they are off.
SWITCHES = _names(
    """
    drop-unknown mark-unknown monotone-at-punctuation phrase-drop-allowed minimum-bayes-risk
    lminimum-bayes-risk consensus-decoding always-create-direct-transopt lmodel-oov-feature
    continue-partial-translation mira
    """
)
OFF = _names("0 false no n pass-through")
