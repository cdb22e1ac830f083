"""What a chapter puts on its page: figures, sliders, tables and the numbers in its prose.

Each function shows an ordinary notebook output, and labels it in the output's metadata so that
the book can dress it for the site or the PDF.
"""

from econokin.page.figures import figure, slider
from econokin.page.setting import agency_folder, rerun, sized
from econokin.page.text import quote, table

__all__ = ["agency_folder", "figure", "quote", "rerun", "sized", "slider", "table"]
