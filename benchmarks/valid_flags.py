"""Which design values are valid by the completeness rule, against EPA's own flags."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import conclude, show
from sstqr_core import read_observations
from sstqr_core.posterior.questions.completeness import MeasuredPeriods

STANDARD = 70


def verdicts(path: Path, keep_incomplete: bool) -> pd.DataFrame:
    """Whether each of the file's design values is valid, by ``ours`` and by ``epa``.

    One that we cannot show to be valid, as at a site with no complete year, counts as invalid.
    """
    rows = read_observations(path, keep_incomplete=keep_incomplete)
    epa = pd.read_csv(path, dtype=str)
    sites, years = rows.site.unique(), np.arange(rows.year.min(), rows.year.max() + 1)
    periods = pd.MultiIndex.from_product([sites, years[2:]])
    ours = pd.Series(MeasuredPeriods(rows, sites, years, STANDARD).valid, periods)
    codes = epa.state_code + "-" + epa.county_code + "-" + epa.site_number
    ours = ours.reindex([codes, epa.dv_year.astype(int)]).fillna(False).to_numpy(bool)
    return pd.DataFrame(
        {"ours": ours, "epa": epa.valid == "Y", "met": epa.dv.astype(float) <= STANDARD}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's O3dvs2014_2023_20240507.csv")
    path, targets = parser.parse_args().file, {}
    for keep_incomplete in (False, True):
        table = verdicts(path, keep_incomplete)
        show(table.value_counts().reset_index())
        share = (table.ours == table.epa).mean()
        targets[f"keep_incomplete={keep_incomplete}: 99% agree ({share:.2%})"] = share >= 0.99
    conclude(targets)


if __name__ == "__main__":
    main()
