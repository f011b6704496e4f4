"""Checks of the arrays that users hand over."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.packed import MAX_PLOIDY


def numeric_matrix(dosages: ArrayLike, ploidy: int) -> NDArray[Any]:
    """Return the (individuals, SNPs) matrix, if it is one."""
    matrix = _plain_array(dosages)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or matrix.size == 0:
        raise InputError("dosages must be a numeric matrix of individuals by SNPs")
    if ploidy not in range(1, MAX_PLOIDY + 1):
        raise InputError(f"ploidy must be from 1 to {MAX_PLOIDY}, not {ploidy}")
    return matrix


def _plain_array(dosages: Any) -> NDArray[Any]:
    """Turn whatever marks a value as missing into NaN: a mask, pandas' NA or None."""
    try:
        if isinstance(dosages, pd.DataFrame):
            for name, kind in dosages.dtypes.items():
                if not pd.api.types.is_numeric_dtype(kind) and kind != np.dtype(object):
                    raise InputError(f"dosages must be numeric, but column {name!r} is {kind}")
            if any(not isinstance(kind, np.dtype) for kind in set(dosages.dtypes)):
                return dosages.to_numpy(np.float32, na_value=np.nan)
        if isinstance(dosages, np.ma.MaskedArray) and np.ma.is_masked(dosages):
            return np.ma.filled(dosages.astype(np.float32), np.nan)
        matrix = np.asarray(dosages)
        if matrix.dtype == object and not any(isinstance(value, str) for value in matrix.flat):
            return np.where(pd.isna(matrix), np.nan, matrix).astype(float)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("dosages must be a numeric matrix of individuals by SNPs") from None
    return matrix


def labelled_tables(
    dosages: Any, snps: pd.DataFrame | None, samples: pd.DataFrame | None
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """Return the tables of SNPs and of individuals, in the order of a DataFrame's labels."""
    for name, table in (("snps", snps), ("samples", samples)):
        if table is not None and not isinstance(table, pd.DataFrame):
            raise InputError(
                f"{name} must be a pandas DataFrame, with columns such as 'id', not a "
                f"{type(table).__name__}"
            )
    if not isinstance(dosages, pd.DataFrame):
        return snps, samples
    return _in_order(snps, dosages.columns, "snps"), _in_order(samples, dosages.index, "samples")


def _in_order(
    table: pd.DataFrame | None, labels: "pd.Index[Any]", name: str
) -> pd.DataFrame | None:
    """Labels are names unless they only number the rows, as they do after sorting or filtering."""
    if isinstance(labels, pd.MultiIndex):
        levels = labels.to_frame(index=False)
        if "id" not in levels:
            return table
        table, labels = levels if table is None else table, pd.Index(levels["id"])
    are_numbers, wanted = labels.dtype.kind in "iu", labels.astype(str)
    is_unnamed = table is None or "id" not in table
    if are_numbers and (labels if not is_unnamed else labels.sort_values()).equals(
        pd.RangeIndex(len(labels))
    ):
        return table
    if table is None:
        return pd.DataFrame({"id": wanted})
    if "id" not in table and table.index.dtype.kind in "iu" and set(table.index) != set(labels):
        return table.assign(id=wanted) if len(table) == len(wanted) else table
    ids = pd.Index(table.get("id", table.index)).astype(str)
    if list(ids) == list(wanted):
        return table.assign(id=ids)
    if ids.is_unique and wanted.is_unique and wanted.isin(ids).all():
        return table.assign(id=ids).iloc[ids.get_indexer(wanted)]
    if are_numbers and (not wanted.isin(ids).any() or table.index.equals(labels)):
        return table
    odd = wanted[~wanted.isin(ids)] if ids.is_unique else ids[ids.duplicated()]
    doubt = f"the labels of the dosages and the ids of {name} disagree, at {listing(odd, 3)}"
    if len(table) != len(labels):
        raise InputError(doubt)
    warnings.warn(f"{doubt}, so they were matched by order", stacklevel=4)
    return table


def by_labels(values: Any, like: Any, name: str) -> Any:
    """Put a labelled Series or DataFrame in the order of the DataFrame `like`."""
    values = pd.Series(values) if isinstance(values, dict) else values
    if not isinstance(like, pd.DataFrame) or not isinstance(values, pd.Series | pd.DataFrame):
        return values
    for axis, (ours, wanted) in enumerate(zip(values.axes, like.axes, strict=False)):
        are_named = not (isinstance(ours, pd.RangeIndex) or isinstance(wanted, pd.RangeIndex))
        if are_named and not ours.equals(wanted):
            if ours.is_unique and wanted.isin(ours).all():
                values = values.reindex(wanted) if axis == 0 else values[wanted]
            else:
                doubt = f"the labels of {name} are not those of counted, so it was matched by order"
                warnings.warn(doubt, stacklevel=3)
    return values


def checked_block(matrix: NDArray[Any], snps: slice, ploidy: int, *, whole: bool) -> NDArray[Any]:
    """Return some columns of the matrix as (SNPs, individuals) dosages, -1 where missing."""
    given = matrix[:, snps].T
    values = np.where(np.isnan(given), -1, given) if given.dtype.kind == "f" else given
    bad = ((values < 0) & (values != -1)) | (values > ploidy)
    if whole and values.dtype.kind == "f":
        bad |= values != np.round(values)
    if bad.any():
        snp, sample = np.argwhere(bad)[0]
        is_fraction = whole and 0 < given[snp, sample] < ploidy
        advice = ". Dosages.from_array takes fractions" if is_fraction else ""
        raise InputError(
            f"individual {sample + 1} has the dosage {given[snp, sample]} at SNP "
            f"{snps.start + snp + 1}; expected a {'whole number' if whole else 'number'} from 0 to "
            f"{ploidy}, or -1 or NaN for a missing call{advice}"
        )
    return values.astype(np.int8 if whole else np.float32)
