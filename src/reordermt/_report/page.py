"""`report.html`: one file that needs no network."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

# Inline, so that an edit to it changes the report's cache key.
_TEMPLATE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ name }}</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left }
th { border-bottom-color: #333 }
.scores :is(th, td) { white-space: nowrap }
.scores :is(th, td):nth-child(n + 3) { text-align: right }
code { font-size: .85em; overflow-wrap: anywhere }
</style>
<h1>{{ name }}</h1>
<p>From {{ languages.source }} to {{ languages.target }}, trained on
{{ "{:,}".format(corpus.kept) }} sentence pairs; cleaning dropped {{ corpus.dropped }}.</p>
<h2>Scores</h2>
<div class="scroll"><table class="scores">
<tr>{% for heading in headings %}<th>{{ heading }}</th>{% endfor %}</tr>
{% for row in summary %}
<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>
{% endfor %}
</table></div>
<p>The gain is in BLEU, over {{ baseline }}; it is not tested for significance. Lower TER is better.
Length is that of the output over that of the references. The systems were tuned on dev.</p>
{% if warnings %}
<h2>Warnings</h2>
<ul>{% for warning in warnings %}<li>{{ warning }}</li>{% endfor %}</ul>
{% endif %}
<h2>Tuned weights</h2>
{% for system, named in weights.items() %}
<h3>{{ system }}</h3>
<div class="scroll"><table>
{% for feature, values in named.items() %}
<tr><td>{{ feature }}</td><td>{% for v in values %}{{ "%+.3f " % v }}{% endfor %}</td></tr>
{% endfor %}
</table></div>
{% endfor %}
<h2>Signatures</h2>
{% for row in rows if row.system == baseline %}
<h3>{{ row.set }}</h3>
<ul>
<li>BLEU <code>{{ row.bleu_signature }}</code></li>
<li>TER <code>{{ row.ter_signature }}</code></li>
<li>chrF <code>{{ row.chrf_signature }}</code></li>
</ul>
{% endfor %}
</html>
"""


def write_page(path: Path, **content: Any) -> None:
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    page = environment.from_string(_TEMPLATE).render(content)
    path.write_text(page + "\n", encoding="utf-8", newline="\n")
