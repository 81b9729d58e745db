"""The rest of the bolt, nut and tap, against published tables and figures worked out by hand."""

from decimal import Decimal

from threadgauge.standards import resolve


def limits(text):
    return {own.name: own.limit for own in resolve(text).characteristics}


def test_published_product_tables_hold(shared_rows):
    rows, misses = shared_rows("checks/products_published.csv"), []
    assert len(rows) > 1200
    for row in rows:
        limit = limits(row["designation"]).get(row["feature"])
        for end in ("min", "max"):
            value = getattr(limit, end, None)
            if row[end] and (value is None or abs(value - Decimal(row[end])) > Decimal(row["tolerance"])):
                misses.append((row["designation"], row["feature"], end, row[end], value))
    assert misses == []
