"""Ways to spoil a posterior file, each with its model and the words that refuse it."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import shapely
import xarray as xr

FORMATS = Path(__file__).parent / "posterior" / "formats"
FOREIGN, DAMAGED, HUGE = "not an SSTQR posterior", "damaged", "declares"


def write_bad_posterior(name, folder):
    model, spoil, _ = BAD_POSTERIORS[name]
    path = shutil.copyfile(FORMATS / f"v1-{model}.nc", folder / name)
    spoil(path)
    return path


def cut(share):
    def spoil(path):
        content = path.read_bytes()
        path.write_bytes(content[: min(int(share * len(content)), len(content) - 1)])

    return spoil


def edited(change):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return spoil


def attribute(name, value):
    return edited(lambda file: file.attrs.create(name, value))


def regrouped(group, change):
    def spoil(path):
        with xr.open_datatree(path, engine="h5netcdf") as opened:
            tree = opened.load()
        tree[group] = change(tree[group].to_dataset().drop_encoding())
        tree.to_netcdf(path, engine="h5netcdf")

    return spoil


def unwritten(count, shape, **options):
    """Arrays that take no room in the file."""
    options = {"dtype": "f8", "chunks": True} | options

    def declare(file):
        for index in range(count):
            file["posterior"].create_dataset(f"extra{index}", shape, **options)

    return edited(declare)


def resized_dimensions(size, *names):
    def resize(file):
        for name in names:
            attributes = dict(file[name].attrs)
            users = [(file[user], axis) for user, axis in attributes.pop("REFERENCE_LIST")]
            for user, axis in users:
                user.dims[axis].detach_scale(file[name])
            del file[name]
            scale = file.create_dataset(name, (size,), "f4", maxshape=(None,))
            scale.make_scale(attributes["NAME"].decode())
            scale.attrs["_Netcdf4Dimid"] = attributes["_Netcdf4Dimid"]
            for user, axis in users:
                user.dims[axis].attach_scale(scale)

    return edited(resize)


def flip_bytes_of_the_draws(path):
    with h5py.File(path) as file:
        start = file["posterior/spacings"].id.get_chunk_info(0).byte_offset + 20
    content = bytearray(path.read_bytes())
    content[start : start + 8] = b"spoiled!"
    path.write_bytes(content)


def pointing_at_a_neighbour(kind):
    """One array is moved to a second file beside it."""

    def point(file):
        name, other = "constant_data/value_range", f"{file.filename}.neighbour"
        values = file[name][...]
        with h5py.File(other, "w") as neighbour:
            neighbour["values"] = values
            offset = neighbour["values"].id.get_offset()
        del file[name], file["constant_data/value_edge"]
        if kind == "link":
            file[name] = h5py.ExternalLink(other, "values")
        elif kind == "storage":
            file.create_dataset(name, (2,), "f8", external=[(other, offset, values.nbytes)])
        else:
            layout = h5py.VirtualLayout((2,), "f8")
            layout[:] = h5py.VirtualSource(other, "values", (2,))
            file.create_virtual_dataset(name, layout)

    return edited(point)


def outline(*bounds):
    wkb = ("byte", np.frombuffer(shapely.box(*bounds).wkb, np.uint8))
    return regrouped("constant_data", lambda group: group.assign(region_outline=wkb))


def scaled(name, factor):
    return regrouped("constant_data", lambda group: group.assign({name: group[name] * factor}))


def many_intervals(group):
    spacings = np.random.default_rng(0).random((1, 1, 1, 2, 20_000))
    return xr.Dataset({"spacings": (group["spacings"].dims, spacings)})


def many_stations(path):
    repeated = {"station": np.arange(20_000) % 4}
    regrouped("posterior", lambda group: group.isel(draw=[0], **repeated))(path)
    regrouped("constant_data", lambda group: group.isel(repeated))(path)


BAD_POSTERIORS = {
    "empty.nc": ("paper", cut(0), "is empty"),
    **{
        f"cut-at-{share:.1%}.nc": ("calibrated", cut(share), "cut short")
        for share in (0.001, 0.01, 0.5, 0.99)
    },
    "last-byte-lost.nc": ("calibrated", cut(1), "cut short"),
    "flipped-bytes.nc": ("paper", flip_bytes_of_the_draws, DAMAGED),
    "no-draws.nc": ("paper", edited(lambda file: file.pop("posterior")), DAMAGED),
    "text.nc": ("paper", lambda path: path.write_text("site,lon\n"), FOREIGN),
    "netcdf-3.nc": ("paper", lambda path: xr.Dataset().to_netcdf(path, engine="scipy"), FOREIGN),
    "netcdf-4.nc": ("paper", lambda path: xr.Dataset().to_netcdf(path, engine="h5netcdf"), FOREIGN),
    "hdf5.nc": ("paper", lambda path: h5py.File(path, "w").close(), FOREIGN),
    "newer.nc": ("paper", attribute("sstqr_format_version", 99), "version 99"),
    "huge-array.nc": ("paper", unwritten(1, (10**6, 10**6)), HUGE),
    "large-array.nc": ("paper", unwritten(1, (10**4, 10**4), dtype="i2"), HUGE),
    "many-large-arrays.nc": ("paper", unwritten(100, (10**7,)), HUGE),
    "many-small-arrays.nc": ("paper", unwritten(3_000, (1,)), FOREIGN),
    "huge-chunk.nc": ("paper", unwritten(1, (1,), maxshape=(None,), chunks=(4 * 10**8,)), HUGE),
    "tiny-chunks.nc": ("paper", unwritten(1, (10**6,), chunks=(1,)), HUGE),
    "huge-coordinate.nc": ("paper", resized_dimensions(10**10, "posterior/draw"), HUGE),
    "huge-dimensions.nc": (
        "paper",
        resized_dimensions(10**4, "posterior/block", "posterior/spacing"),
        HUGE,
    ),
    "external-link.nc": ("paper", pointing_at_a_neighbour("link"), FOREIGN),
    "external-storage.nc": ("paper", pointing_at_a_neighbour("storage"), FOREIGN),
    "virtual-array.nc": ("paper", pointing_at_a_neighbour("virtual"), FOREIGN),
    "projection-with-a-file.nc": (
        "paper",
        attribute("projection", "+proj=laea +lon_0=-83 +lat_0=40 +ellps=GRS80 +nadgrids=@a.gsb"),
        DAMAGED,
    ),
    "endless-period.nc": ("paper", attribute("last_year", 1e9), DAMAGED),
    "no-years.nc": ("paper", attribute("years", "[]"), DAMAGED),
    "thin-region.nc": ("paper", outline(0, 0, 1e5, 1e-9), DAMAGED),
    "vast-region.nc": ("paper", outline(0, 0, 1e15, 1e15), DAMAGED),
    "huge-lattice.nc": ("calibrated", scaled("knot_steps", 1_500), DAMAGED),
    "fine-lattice.nc": ("calibrated", scaled("spacing", 1e-9), DAMAGED),
    "many-intervals.nc": ("paper-ml", regrouped("posterior", many_intervals), DAMAGED),
    "many-stations.nc": ("reich", many_stations, DAMAGED),
}
