"""What manage.py does. A hand-in passes through downloads, receive, filing, repair, running, scores and sheets."""


class GradingError(Exception):
    """Something that the instructor can put right. It is shown without a traceback."""
