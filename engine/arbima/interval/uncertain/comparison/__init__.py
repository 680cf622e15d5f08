"""A local optimum for every series, by comparing likelihoods or sums of squares at pairs of models.

docs/explanation/rounded-data.md has the argument, step by step.

- `frame` writes the series, its errors and the linear unknowns as the columns of one matrix.
- `chart` turns a cell of AR and MA coefficients into a few corners.
- `forms` bounds the criterion over a cell from its corners, and `definite` bounds a quadratic form over the errors.
- `region` surrounds the optima with cells in which every model is beaten, and `search` sets its effort.
- `unknowns`, `cells` and `results` bound everything else over the cells that are left.
- `everywhere` takes all the models as the region, if they have no AR terms and no smaller one is found.

`scouting` says what is asked of the scout, which is passed in and is not trusted.
"""
