"""From a price table to a tariff: the column of prices, and the time of each."""
