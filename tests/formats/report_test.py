"""The page of `meshkov report`, as a parser sees it. validation/readers opens it in a browser."""

import base64
import html.parser
import unittest

import known_fields as known

MARKUP = "<script>alert(1)</script> & <i>'it'</i>"


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements = []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.elements.append({"tag": tag, "text": "", **dict(attrs)})

    def handle_data(self, data):
        if self.elements:
            self.elements[-1]["text"] += data

    def all(self, tag, key="text"):
        return [element[key].strip() for element in self.elements if element["tag"] == tag]

    def curve(self, title):
        """The pixels of the first curve in the chart of that title."""
        start = next(i for i, element in enumerate(self.elements)
                     if element["tag"] == "figcaption" and element["text"] == title)
        line = next(element for element in self.elements[start:] if element["tag"] == "polyline")
        return [tuple(map(float, point.split(","))) for point in line["points"].split()]


class Report(unittest.TestCase):
    def report(self, folder):
        done = known.meshkov("report", folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        page = Page(folder / "report.html")
        for element in page.elements:
            self.assertTrue(element.get("src", element.get("href", "#")).startswith(("data:", "#")))
        return page

    def test_a_run(self):
        out = known.run(self, f"note={MARKUP}", "scale=2.5")
        page = self.report(out)
        self.assertIn("2.5", page.all("td"))
        self.assertEqual(page.all("td").count(MARKUP), 2)
        self.assertEqual((len(page.all("script")), page.all("i"), page.all("b")), (1, [], []))
        self.assertEqual(page.all("figcaption"),
                         ["marker", "marker at t = 0.5", '<b>"a", b</b>', "square"])
        self.assertEqual(page.all("img", "data-label"), ["t = 0", "t = 0.25", "t = 0.5"])
        self.assertEqual([base64.b64decode(source.split(",")[1], validate=True)
                          for source in page.all("img", "src")],
                         [path.read_bytes() for path in sorted(out.glob("marker_*.png"))])
        heights = [y for _, y in page.curve("square")]
        for step, height in enumerate(heights):
            self.assertAlmostEqual((height - heights[0]) / (heights[4] - heights[0]),
                                   step ** 2 / 16, delta=1e-3)

    def test_a_sweep_with_failed_runs(self):
        out = known.temporary_folder(self) / "study"
        known.meshkov("sweep", known.SCRIPT, "scale=1,2,4,-1", "dimension=1,2", "--out", out)
        page = self.report(out)
        self.assertEqual(page.all("td").count("done"), 6)
        self.assertEqual(sum("ended with status 2: " in cell for cell in page.all("td")), 2)
        self.assertEqual(page.all("span"), ["dimension = 1", "dimension = 2"])
        (x0, y0), (x1, y1), (x2, y2) = page.curve("pressure")
        self.assertAlmostEqual((x1 - x0) / (x2 - x0), 1 / 3, delta=1e-3)
        self.assertAlmostEqual((y1 - y0) / (y2 - y0), 1 / 3, delta=1e-3)
        self.assertGreaterEqual(len(page.all("a")), 6)
        self.assertLessEqual({link[1:] for link in page.all("a", "href")},
                             set(page.all("details", "id")))

    def test_long_and_damaged_files(self):
        folder = known.temporary_folder(self)
        rows = "".join(f"{i},{int(i == 12345)},7,{(-1) ** i * 1e308}\r\n" for i in range(20000))
        (folder / "long.csv").write_text("time,spike,flat,huge\r\n" + rows + "20000,5")
        (folder / "odd.csv").write_bytes(b'"never closed,\xff\n1,2\n')
        (folder / "empty.png").write_bytes(b"")
        (folder / "run.json").write_text("{")
        (folder / "sweep.json").write_text('{"runs": [1], "swept": []}')
        spike = self.report(folder).curve("spike")
        self.assertLess(len(spike), 1000)
        self.assertEqual(sum(y < spike[0][1] - 200 for _, y in spike), 1)

    def test_refusals(self):
        folder = known.temporary_folder(self)
        for path, message in (folder, "holds no run"), (folder / "none", "is not a folder"):
            done = known.meshkov("report", path)
            self.assertEqual(done.returncode, 2)
            self.assertIn(message, done.stderr)
        done = known.meshkov("report", known.run(self), "--to", folder / "none" / "page.html")
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot write", done.stderr)


if __name__ == "__main__":
    unittest.main()
