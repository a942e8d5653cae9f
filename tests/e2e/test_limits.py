"""Input past a limit is refused by name, in 100 MB of memory."""

import gzip
import os
import resource

from support import DATA, Case, replace


def confine():
    resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))


def many(pattern, count):
    return "".join(pattern.format(i) + "\n" for i in range(count))


class Limits(Case):
    def assert_refused(self, source, reason):
        settings = dict(os.environ, OPENBLAS_NUM_THREADS="1")
        said = self.derisk("run", source, "--out", self.tmp / "out", code=2, preexec_fn=confine, env=settings).stderr
        self.assertRegex(said, reason)
        self.assertFalse((self.tmp / "out").exists())

    def tiny(self, periods=5, nodes="", commodities=""):
        folder = self.copy(DATA / "tiny")
        replace(folder / "network.xml", 'periods="5"', f'periods="{periods}"')
        replace(folder / "network.xml", "<node ", f"{nodes}<node ")
        replace(folder / "commodities.xml", "<commodity ", f"{commodities}<commodity ")
        return folder

    def goods(self, count):
        return many('<commodity id="c{}"><supply node="depot" weight="1"/><demand id="d" node="town" weight="1"/>'
                    "</commodity>", count)

    def test_file_size(self):
        folder = self.tiny()
        for size in (17 << 20, 250 << 20, 8 << 30):
            os.truncate(folder / "network.xml", size)
            self.assert_refused(folder, "the limit on file size is 16777216")

    def test_a_model_file_and_an_archive_that_swells(self):
        (model := self.tmp / "large.lp").touch()
        os.truncate(model, 1 << 30)
        self.assert_refused(model, "the limit on file size is 268435456")
        (packed := self.tmp / "swells.mps.gz").write_bytes(gzip.compress(b" " * (1 << 24)) * 64)
        self.assert_refused(packed, "limit")

    def test_nesting(self):
        self.assert_refused(self.tiny(nodes="<node>" * 1000000), "the limit on nesting is 16")

    def test_nodes(self):
        self.assert_refused(self.tiny(nodes=many('<node id="n{}"/>', 150000)), "nodes.*limit is 5000")

    def test_periods(self):
        self.assert_refused(self.tiny(periods=2000000000), "periods.*20000")

    def test_commodities(self):
        self.assert_refused(self.tiny(commodities=self.goods(20000)), "commodities.*limit is 20000")

    def test_their_product(self):
        folder = self.tiny(20000, many('<node id="n{}"/>', 4990), self.goods(19990))
        self.assert_refused(folder, "nodes.*periods.*commodities.*limit is 200000000")

    def test_a_doctype(self):
        folder = self.tiny()
        os.mkfifo(self.tmp / "outside")  # whoever opened it would wait for ever
        replace(folder / "network.xml", "<network ", f'<!DOCTYPE network SYSTEM "{self.tmp}/outside"><network ')
        self.assert_refused(folder, "a DOCTYPE is not allowed")

    def test_a_pipe_in_place_of_a_file(self):
        folder = self.tiny()
        (folder / "commodities.xml").unlink()
        os.mkfifo(folder / "commodities.xml")
        self.assert_refused(folder, "commodities.xml: error: is not a plain file")
