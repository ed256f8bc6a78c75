"""The one kind of error that the driver reports without a traceback."""


class Failure(Exception):
    pass
