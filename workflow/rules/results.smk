"""Scores, the report, and the experiment's folder."""


use rule step as beer with:
    output:
        weights=made("beer"),
    log:
        log_of("beer"),
    localrule: True


use rule step as score with:
    input:
        beer=given("beer"),
        output=given("output"),
        source=given("source"),
        links=given("links"),
    output:
        scores=made("score"),
    log:
        log_of("score"),
    localrule: True


use rule step as patterns with:
    input:
        tags=given("tags"),
        links=given("links"),
        outputs=given("outputs"),
    output:
        statistics=made("patterns"),
    log:
        log_of("patterns"),
    localrule: True


use rule step as report with:
    input:
        noted=given("noted"),
        sources=given("sources"),
        source_tokens=given("source_tokens"),
        reference_links=given("reference_links"),
        tuned=given("tuned"),
        outputs=given("outputs"),
        scores=given("scores"),
        statistics=given("statistics"),
        yardsticks=given("yardsticks"),
        curve=given("curve"),
    output:
        report=made("report"),
    log:
        log_of("report"),
    localrule: IF_SMALL


rule publish:
    input:
        results=experiment.last_markers,
    output:
        published=touch(experiment.published),
    log:
        experiment.publish_log,
    params:
        command=experiment.publish_command,
        arguments=experiment.publish_arguments,
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.command} {params.arguments:q} > {log:q} 2>&1"


use rule step as yardsticks with:
    input:
        corpus=given("corpus"),
        links=given("links"),
        sources=given("sources"),
        lines=given("lines"),
        references=given("references"),
    output:
        scores=made("yardsticks"),
    log:
        log_of("yardsticks"),
    localrule: IF_SMALL
