"""The student's page as static files, with the same Python running in the browser.

`folder` writes what `release` puts together: the page, its scripts, the `runtime` and the `program`. In the browser,
`answering` hands the page's requests to the same Flask application that `labreport serve` runs, and `bytecode` makes
the next start quicker.
"""
