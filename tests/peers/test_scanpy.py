import sys

import numpy as np
import pytest
import scanpy
from numpy.testing import assert_allclose, assert_array_equal

import loessf


def counts(cells, genes=2000, seed=0):
    rng = np.random.default_rng(seed)
    means, shapes = rng.lognormal(-2, 1.5, genes), rng.uniform(0.3, 5, genes)
    rates = rng.gamma(shapes, means / shapes, (cells, genes))
    return scanpy.AnnData(rng.poisson(rates).astype(np.float32))


def variable_genes(data, flavor="seurat_v3", **options):
    return scanpy.pp.highly_variable_genes(
        data, flavor=flavor, n_top_genes=200, inplace=False, **options
    )


@pytest.mark.parametrize("flavor", ["seurat_v3", "seurat_v3_paper"])
@pytest.mark.parametrize("batch_key", [None, "batch"])
def test_the_same_genes(flavor, batch_key):
    data = counts(600)
    data.obs["batch"] = np.repeat(["a", "b"], 300)
    theirs = variable_genes(data, flavor, batch_key=batch_key)
    loessf.compat.install()
    ours = variable_genes(data, flavor, batch_key=batch_key)
    assert_array_equal(ours.highly_variable, theirs.highly_variable)
    assert_allclose(ours.variances_norm, theirs.variances_norm, rtol=1e-9)


def test_a_batch_of_12_cells():
    data = counts(312)
    data.obs["batch"] = np.repeat(["large", "small"], [300, 12])
    with pytest.raises(ValueError):
        variable_genes(data, batch_key="batch")
    loessf.compat.install()
    with pytest.warns(loessf.LoessWarning):
        genes = variable_genes(data, batch_key="batch")
    assert genes.highly_variable.sum() == 200 and np.isfinite(genes.variances_norm).all()


def test_without_scikit_misc(monkeypatch):
    data = counts(300)
    expected = variable_genes(data).highly_variable
    monkeypatch.setitem(sys.modules, "skmisc", None)
    monkeypatch.delitem(sys.modules, "skmisc.loess")
    with pytest.raises(ImportError):
        variable_genes(data)
    loessf.compat.install()
    assert_array_equal(variable_genes(data).highly_variable, expected)
    loessf.compat.uninstall()  # before monkeypatch restores its entries
