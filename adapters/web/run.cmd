@node "%~dp0run" %*
