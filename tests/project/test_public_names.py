"""What is promised for ever. Add to these lists; never change or remove an entry."""

import inspect
import re
from operator import attrgetter
from pathlib import Path

import pytest
import typer

import sstqr_core
from dashboard.cli import app
from dashboard.content.reasons import reason_words
from dashboard.data.catalogue import open_catalogue
from dashboard.notebook import Views
from dashboard.session.links import state_from
from dashboard.settings import Settings

NAMES = "Posterior SSTQRError SSTQRWarning fit open_posterior plots read_observations"
ATTRIBUTES = (
    "aic cautions diagnostics has_bands has_readings metric model observations period simulated "
    "source title unit years"
)
WHERE = "self, lon=None, lat=None"
MAP = "view='ozone', year=None, tau=0.5, *, threshold=None, weather=False, region=None, since=None"
WINDOW = "year=None, since=None"
CHART = "*, threshold=None, weather=False, site=None"
SIGNATURES = {
    "read_observations": "source, *, metric=None, years=None, region=None, keep_incomplete=False, "
    "exclude_events=False, all_instruments=False, months=None, unit=None, columns=None, "
    "where=None, reference_temperature=None, clock=None, stamped=None, date_order=None, "
    "encoding=None",
    "fit": "observations, model='calibrated', *, seed=None, region=None, progress=None, "
    "draws=None, intervals=None, start=None, sampler=None, sweeps=None, burn_in=None, "
    "chains=None, scheduler=None, trend=None",
    "open_posterior": "path",
    "Posterior.save": "self, path",
    "Posterior.with_observations": "self, observations",
    "Posterior.quantile": f"{WHERE}, year=None, tau=0.5, *, weather=False, site=None",
    "Posterior.slope": f"{WHERE}, tau=0.5, *, site=None, {WINDOW}",
    "Posterior.decline_probability": f"{WHERE}, tau=0.5, *, site=None, {WINDOW}",
    "Posterior.threshold_quantile": f"{WHERE}, year=None, threshold=None, *, weather=False, "
    "site=None",
    "Posterior.area_average": "self, region=None, year=None, tau=0.5, *, weather=False",
    "Posterior.areas": "self, by, year=None, tau=0.5, *, threshold=None, weather=False, "
    "since=None, weights='people'",
    "Posterior.map": f"self, {MAP}",
    "plots.map": f"posterior, {MAP}",
    "plots.quantile_curve": f"posterior, lon=None, lat=None, year=None, {CHART}",
    "plots.history": f"posterior, lon=None, lat=None, tau=0.5, {CHART}",
    "Posterior.design_values": "self, site=None, *, standard=70",
    "Posterior.predict": "self, points, *, tau=(0.05, 0.5, 0.95), threshold=None, "
    "weather=False, since=None, keep=()",
}

OUTPUT = "-o --output"
SELECTION = (
    "--metric --years --region --keep-incomplete --exclude-events --all-instruments --months "
    "--unit --columns --where --reference-temperature --clock --stamped --date-order --encoding"
)
MODEL = "--model --seed --draws --intervals --start --sampler --sweeps --burn-in --chains --trend"
SCALE_OUT = "--scheduler --workers"
# Arguments come first, in their order.
COMMANDS = {
    "": "--version",
    "serve": "posteriors --data --port --no-browser --address --prefix --num-procs --basic-auth "
    "--allow-guests --allow-websocket-origin --no-shipped --read-only --allow-remote-fits "
    "--max-fits --max-waiting --max-minutes --max-memory-mb --max-upload-mb",
    "export": f"posterior {OUTPUT} --view --year --tau --threshold --weather --region --doubt "
    "--aqi --lon --lat --site --data --since --area --by --tour",
    "fetch": "--years --base-url --refresh",
    "prepare": f"files {SELECTION} {OUTPUT}",
    "fit": f"files {SELECTION} {MODEL} {OUTPUT} --scheduler",
    "predict": f"posterior points --tau --threshold --weather --data --since --keep {OUTPUT}",
    "areas": f"posterior --by --year --since --tau --threshold --weather --weights {OUTPUT}",
    "validate": f"files {SELECTION} {MODEL} {SCALE_OUT} --plot {OUTPUT}",
    "batch": f"files --periods --metrics --regions {MODEL} {SCALE_OUT} {OUTPUT}",
    "study simulation": f"--repeats --sweeps --seed --keep-in {SCALE_OUT} {OUTPUT}",
    "study paper": f"files {MODEL} {SCALE_OUT} --keep-in {OUTPUT}",
}
# Each is a variable after SSTQR_.
SETTINGS = (
    "POSTERIORS NO_SHIPPED DATA READ_ONLY ALLOW_REMOTE_FITS MAX_FITS MAX_WAITING MAX_MINUTES "
    "MAX_MEMORY_MB MAX_UPLOAD_MB"
)
URL_PARAMETERS = (
    "dataset view year tau threshold weather site lon lat pins region extent compare other_year "
    "other_tau other_dataset difference doubt aqi present theme tab since area by answer"
)


@pytest.mark.parametrize("name", SETTINGS.split())
def test_a_variable_keeps_its_effect(name, monkeypatch):
    monkeypatch.setenv(f"SSTQR_{name}", "7" if name.startswith("MAX") else "true")
    (settings := Settings()).load()
    assert settings != Settings()


def test_the_page_keeps_reading_its_url_parameters():
    catalogue = open_catalogue([Path(__file__).parents[1] / "posterior/formats/v1-paper.nc"])
    for name in URL_PARAMETERS.split():
        notices = state_from({name: "?"}, catalogue).notices
        assert any(name in reason_words(notice) for notice in notices), name


def test_the_notebook_keeps_its_views():
    assert {"choose", "controls", "map", "place"} <= set(vars(Views))
    assert list(inspect.signature(Views).parameters) == ["posterior", "choices"]


def test_the_package_keeps_its_names():
    assert set(NAMES.split()) <= set(sstqr_core.__all__)
    assert issubclass(sstqr_core.SSTQRError, ValueError)
    assert issubclass(sstqr_core.SSTQRWarning, UserWarning)


def test_a_posterior_keeps_its_members_and_the_reference_lists_them_all():
    root = Path(__file__).parents[2]
    posterior = sstqr_core.open_posterior(root / "tests/posterior/formats/v1-paper.nc")
    members = [name for name in dir(posterior) if not name.startswith("_")]
    assert set(ATTRIBUTES.split()) <= set(members)
    reference = (root / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in members if f".{name}" not in reference] == []


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_keeps_its_arguments(name):
    function = attrgetter(name)(sstqr_core)
    actual = inspect.signature(function).parameters
    promised = inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters
    for place, (key, parameter) in enumerate(promised.items()):
        assert actual[key].default == parameter.default, key
        if parameter.kind is not parameter.KEYWORD_ONLY:
            assert (list(actual).index(key), actual[key].kind) == (place, parameter.kind), key
    assert all(actual[key].default is not actual[key].empty for key in actual.keys() - promised)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_docstring_gives_each_parameter_the_result_the_errors_and_an_example(name):
    function = attrgetter(name)(sstqr_core)
    parts = re.split(r"^(\w+)\n-+$", inspect.getdoc(function), flags=re.MULTILINE)
    sections, signature = (
        dict(zip(parts[1::2], parts[2::2], strict=True)),
        inspect.signature(function),
    )
    headed = " ".join(re.findall(r"^\S.*", sections["Parameters"], re.MULTILINE))
    assert set(signature.parameters) - {"self"} <= set(re.findall(r"\w+", headed))
    assert "Returns" in sections or signature.return_annotation is None
    assert "SSTQRError" in sections["Raises"] and ">>>" in sections["Examples"]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(name):
    command = typer.main.get_command(app)
    for word in name.split():
        command = command.commands[word]
    actual = [word for parameter in command.params for word in parameter.opts]
    promised = COMMANDS[name].split()
    assert set(promised) <= set(actual)
    arguments = [word for word in promised if not word.startswith("-")]
    assert [word for word in actual if not word.startswith("-")][: len(arguments)] == arguments
    added = [each for each in command.params if not set(each.opts) & set(promised)]
    assert not any(each.required for each in added)
