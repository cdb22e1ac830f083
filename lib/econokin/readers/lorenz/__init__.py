"""A user's own file to a Lorenz curve.

`body` finds the data among titles and footnotes, `columns` decides what the columns mean,
`labels` and `grouped` turn a table of groups into points, and `reading` joins the steps.
"""
