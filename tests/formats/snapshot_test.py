"""Snapshots, their index and checkpoints, as h5py and an XML parser see them."""

import pathlib
import unittest
import zlib
from xml.etree import ElementTree

import h5py
import numpy as np

import known_fields as known

FIXTURES = pathlib.Path(__file__).resolve().parents[1] / "fixtures"


class Snapshots(unittest.TestCase):
    def check_layout(self, file, axes):
        fields = {"rho", "p", *"uvw"[:len(axes)], "alpha_air", "alpha_neon", "partial_air",
                  "partial_neon"}
        self.assertEqual(set(file), fields | {"time", *axes})
        self.assertEqual(file["time"].shape, ())
        for name in fields:
            self.assertEqual(file[name].dtype, np.float64)
            self.assertEqual(file[name].attrs["coordinates"], "time")
            self.assertEqual([axis[0].name for axis in file[name].dims],
                             ["/" + axis for axis in reversed(axes)])
        for axis in axes:
            np.testing.assert_allclose(file[axis], known.centers(axis), atol=1e-15)
        points = np.meshgrid(*map(known.centers, reversed(axes)), indexing="ij")
        np.testing.assert_allclose(file["rho"], known.density(*reversed(points)), rtol=1e-15)

    def check_index(self, out, stem, axes):
        entries = ElementTree.parse(out / f"{stem}.xmf").findall("Domain/Grid/Grid")
        self.assertEqual([float(entry.find("Time").get("Value")) for entry in entries], known.TIMES)
        cells = [known.AXES[axis][2] if axis in axes else 1 for axis in "zyx"]
        for entry, time in zip(entries, known.TIMES):
            self.assertEqual(entry.find("Topology").get("Dimensions").split(),
                             [str(count + 1) for count in cells])
            self.assertEqual(entry.find("Geometry").get("GeometryType"), "VXVYVZ")
            for axis, edges in zip(axes, entry.find("Geometry")):
                lo, hi, count = known.AXES[axis]
                np.testing.assert_allclose([float(edge) for edge in edges.text.split()],
                                           np.linspace(lo, hi, count + 1), atol=1e-14)
            self.assertTrue(entry.findall("Attribute"))
            for attribute in entry.findall("Attribute"):
                name, dataset = attribute[0].text.split(":/")
                self.assertEqual(dataset, attribute.get("Name"))
                with h5py.File(out / name) as file:
                    self.assertEqual(file["time"][()], time)
                    self.assertEqual(file[dataset].size, np.prod(cells))
                    self.assertEqual(attribute[0].get("Precision"),
                                     str(file[dataset].dtype.itemsize))

    def test_layout_and_index_in_every_dimension(self):
        for axes in "x", "xy", "xyz":
            with self.subTest(axes):
                out = known.run(self, f"dimension={len(axes)}")
                with h5py.File(out / "fields_0000.h5") as file:
                    self.check_layout(file, axes)
                self.check_index(out, "fields", axes)
                self.check_index(out, known.AWKWARD_SERIES, axes)

    def test_a_field_behind_an_external_link(self):
        out = known.run(self, "dimension=2")
        with h5py.File(out / "fields_0000.h5", "r+") as file:
            file["linked"] = h5py.ExternalLink("fields_0001.h5", "/rho")
        script = out / "read.lua"
        script.write_text(f"""local old = require "meshkov".load [[{out}/fields_0000.h5]]
            local later = require "meshkov".load [[{out}/fields_0001.h5]]
            print((old:field "linked" - later.rho):abs():max())""")
        self.assertEqual(float(known.meshkov(script, "--quiet").stdout), 0)
        (out / "fields_0001.h5").unlink()
        self.assertIn('"linked" is a link to /rho in fields_0001.h5', known.meshkov(script).stderr)

    def test_attributes_with_a_script_over_64_kb(self):
        script = known.temporary_folder(self) / "long.lua"
        code = known.SCRIPT.read_text("utf-8") + "-- ρ and more\n" * 8000
        script.write_text(code, "utf-8")
        with h5py.File(known.run(self, "scale=2.5", script=script) / "fields_0002.h5") as file:
            self.assertEqual(file.attrs["script"], code)
            self.assertEqual(file.attrs["format_version"], 1)
            self.assertEqual(list(file.attrs["gases"]), ["air", "neon"])
            self.assertIn("scale = 2.5\n", file.attrs["parameters"])
            self.assertIn("tied", file.attrs["scheme"])
            self.assertIn(file.attrs["meshkov_version"], known.meshkov("--version").stdout)
            self.assertGreaterEqual(file.attrs["step"], 2)

    def test_single_precision_and_compression(self):
        out = known.run(self, "precision=single", "compress=true")
        self.check_index(out, "fields", "xy")
        with h5py.File(out / f"{known.AWKWARD_SERIES}_0001.h5") as file:
            field = file[known.AWKWARD_FIELD]
            self.assertEqual((field.dtype, field.compression), (np.float32, "gzip"))
            self.assertEqual(field[7, 2], np.float32(known.marker(0.25, -1 / 6, 0.75)))

    def test_a_newer_format_is_refused(self):
        path = known.run(self) / "fields_0000.h5"
        with h5py.File(path, "r+") as file:
            file.attrs["format_version"] = 3
        script = path.with_name("load.lua")
        script.write_text(f'require("meshkov").load [[{path}]]')
        done = known.meshkov(script, "--out", path.with_name("again"))
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("its format version is 3", done.stderr)

    def test_a_refined_snapshot_has_the_documented_layout(self):
        with h5py.File(known.run(self, "refine=2") / f"{known.AWKWARD_SERIES}_0001.h5") as file:
            self.assertEqual((file.attrs["format_version"], file.attrs["mesh_levels"]), (2, 3))
            self.assertEqual(set(file["field_types"]), {"marker", known.AWKWARD_FIELD})
            times_covered = np.zeros((40, 48), int)
            rows = zip(*(file["grid_" + column][:]
                         for column in ("level", "is_leaf", "left_index", "dimensions")))
            for number, (level, is_leaf, (i, j, _), (nx, ny, _)) in enumerate(rows):
                x = -1 + (i + np.arange(nx) + 0.5) / (3 << level)
                y = (j + np.arange(ny) + 0.5) / (10 << level)
                np.testing.assert_allclose(file[f"data/grid_{number:010}/marker"][0],
                                           known.marker(0.25, x, y[:, None]), rtol=1e-14)
                wide = 4 >> level
                times_covered[j * wide:(j + ny) * wide, i * wide:(i + nx) * wide] += is_leaf
            self.assertTrue((times_covered == 1).all())

    def test_a_damaged_table_of_boxes_is_refused(self):
        folder = known.temporary_folder(self)
        path, script = folder / "a.h5", folder / "load.lua"
        script.write_text(f'print(require("meshkov").load([[{path}]]).slope:sum())')
        for name, index, value in (
                ("grid_level", 0, 7), ("grid_level", 0, 1),
                ("grid_left_index", (-1, 0), -8), ("grid_left_index", (-1, 0), 0),
                ("grid_dimensions", (1, 1), 0), ("grid_dimensions", (1, 1), 1)):
            path.write_bytes((FIXTURES / "snapshot_v2.h5").read_bytes())
            with h5py.File(path, "r+") as file:
                file[name][index] = value
            done = known.meshkov(script, "--out", folder / "out")
            self.assertIn("is missing or damaged", done.stderr, (name, value))

    def test_a_checkpoint_is_hdf5_behind_its_seal(self):
        path = FIXTURES / "checkpoint_v1.h5"
        whole = path.read_bytes()
        self.assertEqual(whole[:512].rstrip(b"\0").decode(),
                         f"Meshkov checkpoint\nbytes {len(whole)}\n"
                         f"crc32 {zlib.crc32(whole[512:]):08x}\n")
        with h5py.File(path) as file:
            self.assertEqual(file["conserved_0"].shape, (10, 20))
            self.assertEqual(file["extra"][:].tobytes(), b"extra")


if __name__ == "__main__":
    unittest.main()
