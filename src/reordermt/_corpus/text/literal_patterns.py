"""The forms of literals. None may scan the same long stretch from many starts."""

from reordermt._corpus.text.scripts import ALPHANUMERIC, BINDING, UNSPACED

# Not `\w` or `\b`: in a script without spaces, the next word touches the literal.
_PART = rf"[{ALPHANUMERIC}[[{BINDING}]--[{UNSPACED}]]]"
_NAME = rf"[{_PART}_]"
_START, _END = f"(?<!{_NAME})", f"(?!{_NAME})"

_VALUE = r"""(?:"[^"]{0,5000}+"|'[^']{0,5000}+'|[^\s<>]{1,2000}?(?=/?>|\s))"""
_ATTRIBUTE = rf"""[\w:.@\-\[\]()]++(?:=| ?= ?(?=["'])){_VALUE}"""
_FLAGS = """
    allowfullscreen async autofocus autoplay checked controls defer disabled download hidden
    itemscope multiple open readonly required reversed selected
"""
# Other attributes without a value must follow one with one, or `a <b and c> d` would be markup.
_FLAG = rf"(?i:{'|'.join(_FLAGS.split())}|(?:data|v)-[\w\-]++)(?=[ />])"
_ATTRIBUTES = rf"(?: (?:{_ATTRIBUTE}|{_FLAG})(?: [\w:\-]++(?! ?=))*+){{0,50}}+ ?"
TAG = (
    r"(?<!<)<(?P<closes>/?)(?P<name>[A-Za-z][\w:\-]*+|\d{1,3})"
    rf"(?:={_VALUE})?{_ATTRIBUTES}(?P<empty>/?)>"
)
ESCAPED_TAG = r"&lt;/?[A-Za-z][a-z0-9]{0,9}(?: [\w\-]++=(?:[^&<>]|&quot;){1,500}+| )?/?&gt;"
# Their content is code, in HTML, XLIFF or Android's resources.
_VERBATIM = "(?i:code|kbd|samp|var|tt|script|style|ph|it|bpt|ept|xliff:g)"
_PROTECTED = r"""[^<>]{0,500}?(?:translate=["']?no\b|\bnotranslate\b|mtype=["']protected)"""
_ACCENTED = "&(?:[A-Za-z](?:acute|grave|uml|circ|tilde|cedil|ring|slash|caron)|szlig);"

_MARKUP = (
    rf"<(?P<verbatim>{_VERBATIM}|[A-Za-z]++(?= {_PROTECTED})){_ATTRIBUTES}(?<!/)>"
    r"(?:(?!<(?P=verbatim)\b).){0,2000}?</(?i:(?P=verbatim))>",
    TAG,
    ESCAPED_TAG,
    r"<!--(?:(?!<!--).){0,2000}?-->|<[!?][A-Za-z\[][^<>]{0,500}+>|\[/[A-Za-z]{1,9}\]",
    # A formula or a unit: H<sub>2</sub>O, 10<sup>3</sup>
    rf"{_START}(?:\d++|[A-Z]{{1,3}}|[kcdm]?m|[b-z])(?:<su[bp]>[\w+\-−]{{1,4}}</su[bp]>[A-Z]*+)++",
    rf"(?<!`)(?P<ticks>`{{1,3}}+)(?:[^`'\s]|'(?=\S*'`))[^`]{{0,500}}+(?P=ticks)(?!`|{_NAME})",
    rf"(?<!`)``[^`\s]{{1,200}}+(?:`[^`'\s]{{1,200}}+){{1,4}}``(?!`|{_NAME})",
    rf"{_START}{_PART}*+(?:{_ACCENTED}{_PART}*+)++",
    r"&(?:[A-Za-z][A-Za-z0-9]{1,8}|[A-Z][A-Za-z]{9,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});",
    r"[(（][&_][A-Za-z0-9][)）]",  # a menu's key, where the script has no such letter
    r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2})",
    r"\\[cv] \d{1,3}(?:-\d{1,3})?\b|(?<!\S)\\\+?[a-z]{1,12}\d?\*?(?![\w{])|\\\+?[a-z]{1,4}\*",
    r"""\\[nrt*_`#"\[\]]""",
)

_IN_URL = (
    rf"(?:[{_PART}!#-&*+,./:;=?@\[\]^_|~'\-]|\([\w%.,\-]{{0,200}}\)|\{{[\w.]{{0,80}}\}}"
    r"|(?<=/[\w\-]{1,40}/|=)\w{1,80}+(?![^ -~]))"  # in any script, if it is clear where it ends
)
_SCHEME = r"(?:[a-z]{2,9}\+)?[A-Za-z][A-Za-z0-9\-]{1,19}://|mailto:|tel:(?=[+\d])"
_HOST = r"(?:[a-z0-9\-]{1,63}\.){1,5}(?:com|org|net|edu|gov|io|[a-z]{2}(?=/))(?![A-Za-z0-9_])"
_SERVER = r"localhost[:/](?=\w)|\d{1,3}(?:\.\d{1,3}){3}(?::\d++)?/|git@"
_IN_MAILBOX = rf"[{_NAME}.+%\-]"
_STEP = rf"(?:\.\.?(?=[/\\])|(?>[{_NAME}.\-]{{0,255}}[{_NAME}\-]))"
# After a path's root, a name may be in any script if a separator or an extension ends it.
_ANY_STEP = rf"(?:[\w\-]{{1,40}}+(?:(?=[/\\])|\.[a-z][a-z0-9]{{1,3}}{_END})|{_STEP})"
_SPACED_FOLDER = r"[\w\-]{1,40}+(?: [a-z]{1,3})?(?: [\p{Lu}\d(][\w.()\-]{0,40}+){1,4}(?=\\)"
_WINDOWS_ROOT = r"[A-Za-z]:|\\|\.\.?|%\w{1,40}%|HK[A-Z_]{2,30}"

_ADDRESSES = (
    rf"(?<!{_PART})(?:{_SCHEME}|www\.|(?<![.\-])(?={_HOST}|{_SERVER})){_IN_URL}+(?<![.,;:!?'*_\]])",
    r"<[a-z]{2,9}:[^\s<>]{1,2000}>",
    rf"(?<!{_IN_MAILBOX})(?:@|[OoDd]')?{_IN_MAILBOX}{{1,64}}+@[{_PART}\-]++(?:\.[{_PART}\-]++)+",
    rf"(?<![{_NAME}/.<])(?:(?:~|\.\.?|[A-Z]:|\$\{{?[A-Z_]++\}}?)(?:/{_ANY_STEP})+"
    rf"|/{_STEP}(?:(?:/{_ANY_STEP})+|(?<=\.[a-z]{{1,4}})))/?",
    rf"(?<!{_PART})(?:{_WINDOWS_ROOT})(?:\\(?:{_SPACED_FOLDER}|{_ANY_STEP}))+\\?",
    rf"(?<![{_NAME}./\\\-])(?:[{_NAME}\-]{{1,80}}+[/\\.]){{0,9}}[{_NAME}\-]{{2,80}}+"
    rf"\.[a-z][a-z0-9]{{1,3}}(?:\.{_NAME}++)*+(?![{_NAME}\-])",
    rf"(?<![{_NAME}*])\*\.{_NAME}++(?!\*)|(?<![^\s(])\.(?:[a-z]{{2,}}+|NET){_END}",
    rf"(?<![{_PART}&])(?:@\+?[a-z:]++/|[@#]){_NAME}++",
)


def _braced(depth: int) -> str:
    return rf"\{{(?:[^{{}}]++{'|' + _braced(depth - 1) if depth else ''})*+\}}"


# What tells a template's braces from those around prose.
_CODE_IN_BRACES = r"[{}%#/@\\:!]| ?[$\-]\w| ?[\w.\-]{1,80}+(?: ?[}|]|[,:(!=\[])"
_NO_AMOUNT = r"(?:(?<![0-9])|(?<=%L?[0-9]{1,2}))"  # as in `50%off`
_ARGUMENT = r"(?:\(\w++\)|<\w++>|[0-9]++\$)"
_WIDTH = r"(?:[0-9]{1,3}|\*(?:[0-9]\$)?)"
_FORMAT = rf"[\-+#0',]{{0,3}}{_WIDTH}?(?:\.{_WIDTH})?(?:hh?|ll?|I32|I64|[jztqL])?"

_PLACEHOLDERS = (
    rf"(?:[$%#]|(?=\{{(?:{_CODE_IN_BRACES}))){_braced(6)}",
    r"<%(?:[^<%]|%(?!>)){1,500}+%>|\[\[[\w.\-]{1,80}+\]\]",
    rf"%[A-Z][A-Z0-9_]++%|%[A-Za-z_]{{2,40}}%{_END}|%#@\w++@|(?<![0-9])[0-9]*+%%",
    rf"{_NO_AMOUNT}%L?[0-9]{{1,2}}(?![{_NAME}$]|[.,][0-9])",
    rf"{_NO_AMOUNT}%{_ARGUMENT}?{_FORMAT}[A-Za-z@](?![A-Za-z])(?:%%)?",
    rf"{_NO_AMOUNT}%(?:{_ARGUMENT}|(?=[.0][0-9])){_FORMAT}[A-Za-z](?:[A-Za-z]{{1,2}}{_END})?",
    rf"{_NO_AMOUNT}(?<![0-9] )%[sdu][A-Za-z]{{1,2}}(?![A-Za-z])",  # with a unit: %dms
    rf"(?<!{_PART})\$(?:t?\([^()]{{1,80}}+\)|[A-Za-z_]{_NAME}*+(?:(?:\.|->)[a-z]{_NAME}*+)*+\$?)",
    rf"(?<!\S):[a-z][a-z_]++{_END}:?",
    r"\[(?:[A-Z0-9][A-Z0-9_,]{0,40}|\^[\w\-]{1,40})\](?!\()|\|{2,}",
)

_KEYS = "(?i:ctrl|strg|alt|shift|cmd|command|option|meta|super|win|fn)"
_SNAKE = rf"{_PART}++(?:_++{_PART}++)++"

_IDENTIFIERS = (
    rf"(?<![{_NAME}.:]){_NAME}++(?:(?:(?:\.|::|->){_NAME}++)*+\(\)|(?:::{_NAME}++)+)",
    rf"{_START}__{_PART}{_NAME}{{0,40}}__",
    rf"{_START}(?:{_PART}++[./]){{0,5}}{_SNAKE}"
    rf"(?:(?:[./]|->)[a-z]{_NAME}*+|\[\w{{1,40}}\])*+(?:/(?!\S))?",
    rf"{_START}(?:{_KEYS}(?:\+{_NAME}++)*(?:\+{_NAME}++|\+[+\-=,/])|[A-Z](?:\+\+\d*+|#){_END})",
    rf"(?<![^\s(“{UNSPACED}])--[a-z][a-z\-]++(?:=[!-~]*{_NAME})?",
)
# Those that would fall into several words.
_NUMBERS = (
    r"(?<![\d:])\d[\d:,.]{4,14} --> \d[\d:,.]{3,13}\d",
    r"(?<![\w.,])(?<!\d )\d{1,3}(?: \d{3}){1,5}(?:,\d+)?(?![\d.,]?\d)",
)

# No form starts in a word that a space follows. To skip those saves most of a search's time.
SKIP_PROSE = r"(?<![\p{L}\p{M}])(?:[\p{L}\p{M}]++[,.]? )++(*SKIP)(*FAIL)"
_FORMS = (*_MARKUP, *_ADDRESSES, *_PLACEHOLDERS, *_IDENTIFIERS, *_NUMBERS)
LITERAL = rf"(?:{'|'.join(_FORMS)})(?<![^.]\.)"  # a full stop after it is the sentence's
