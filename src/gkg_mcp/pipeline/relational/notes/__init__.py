"""Notes that warn of an answer which is probably not what was meant.

Each is true of the data that the caller may see, since it is computed by the query's own plan.
"""
