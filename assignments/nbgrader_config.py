c = get_config()  # noqa: F821 (nbgrader provides it)
c.CourseDirectory.course_id = "jssp"
c.Execute.timeout = 300  # for nbgrader's own commands; manage.py has --timeout
c.ClearSolutions.code_stub = {"python": "# Your code here\nraise NotImplementedError"}
