"""The example in web/README.md is a working first page for any model that comes as one file."""

import re

from support import DATA, ROOT, Case


class Example(Case):
    def test_every_line_of_it_shows_something(self):
        example = re.search(r"```html\n(.*?)```", (ROOT / "web/README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
        web = self.copy(ROOT / "web")
        marked = re.sub(r"{{.*?}}", lambda tag: f"[[{tag[0][2:-2]}:{tag[0]}]]", example)
        for template, name in (("linear/index.html", "feed-blend"), ("flow/queueing.html", "queueing")):
            (web / template).write_text(marked)
            for _ in range(2):  # the history needs two runs
                out = self.solve(DATA / name, "--templates", web, out=name)
            shown = re.findall(r"\[\[(.*?):(.*?)]]", (out / "index.html").read_text(encoding="utf-8"), re.DOTALL)
            self.assertEqual(len(shown), example.count("{{"))
            self.assertEqual([tag for tag, text in shown if not text.strip()], [], name)
