"""The manual's links."""
import re

from support import SOURCE, Case


def anchors(page):
    text = re.sub(r"(?s)```.*?```", "", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", text)}


class Manual(Case):
    def test_every_link_leads_somewhere_and_the_readme_to_every_page(self):
        pages = sorted((SOURCE / "docs").glob("*.md"))
        for page in SOURCE / "README.md", *pages:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?(.*?)\)",
                                           page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if anchor:
                    self.assertIn(anchor, anchors(target), page.name)
        for page in pages:
            self.assertIn(f"(docs/{page.name}",
                          (SOURCE / "README.md").read_text())
