"""Every script in examples/ runs, and says what it should."""

import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"
EXPECTED = {
    "cutting_stock.py": ["Optimal: 6 bins, proved best.", "Optimal: cost", "offcut"],
    "fair_teams.py": ["proved best"],
    "invoices.py": ["INV-1044, INV-1045, CRN-0207", "This is the only match.", "4.90 short of INV-1041 + INV-1042"],
    "many_customers.py": ["160 payments settled for 40 customers", "To look into: 0 10 20 30\n"],
    "sequence_packing.py": ["20,000 sequences fill", "(optimal)"],
    "shard_tests.py": ["(optimal)"],
}


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.name)
def test_example(script):
    finished = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, check=True)
    assert finished.stderr == ""
    for text in EXPECTED[script.name]:
        assert text in finished.stdout
