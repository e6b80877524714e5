"""An equipment library as the file that `--library` takes."""

from django.http import HttpResponse

from optimizer.formats.library_file import write_library
from optimizer.library import Library
from planner.exports.downloads import download, file_stem


def library_response(library: Library) -> HttpResponse:
    name = f"{file_stem(library.name, 'library')}.json"
    return download(write_library(library), "application/json", name)
