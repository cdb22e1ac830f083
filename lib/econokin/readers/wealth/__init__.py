"""Published files on wealth and income: the World Bank, the Federal Reserve and WID.world."""
