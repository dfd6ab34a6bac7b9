"""The default ranking on SciFact, by its authors' judgments."""

import os
from pathlib import Path

from evaluate import ndcg_at_10

SCIFACT = Path(__file__).resolve().parents[3] / "shared/data/relevance/scifact"


def test_default_ranking_reaches_the_target():
    assert ndcg_at_10(os.environ["SUMAC_BIN"], SCIFACT) >= 0.68
