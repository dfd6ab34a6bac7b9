"""Scores Sumac's ranking on a judged collection, with ir-measures.

Usage: evaluate.py SUMAC FOLDER
The folder holds corpus.jsonl.zst, queries.tsv and qrels.txt.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import ir_measures


def ndcg_at_10(sumac: str, collection: Path) -> float:
    """The mean over all judged queries; one without hits counts as 0."""
    with tempfile.TemporaryDirectory() as data:

        def run(*arguments: str | Path) -> str:
            command = [sumac, *arguments, "--data", data]
            return subprocess.check_output(command, encoding="utf-8")

        run("index", collection / "corpus.jsonl.zst", "--language", "en")
        options = ["--format", "trec", "--operator", "or", "--syntax", "plain"]
        hits = run("search", "--queries", collection / "queries.tsv", *options)

    judgments = list(ir_measures.read_trec_qrels(str(collection / "qrels.txt")))
    scores = ir_measures.iter_calc(
        [ir_measures.nDCG @ 10], judgments, ir_measures.read_trec_run(hits)
    )
    queries = {judgment.query_id for judgment in judgments}
    return sum(float(score.value) for score in scores) / len(queries)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(f"nDCG@10 {ndcg_at_10(sys.argv[1], Path(sys.argv[2])):.4f}")
