"""What the application's Info.plist tells macOS."""

from sagin_model.about import NAME

_DOCUMENT_SUFFIXES = {
    "Session": ["json"],
    "Element file": ["tle", "3le", "txt", "csv", "xml", "kvn", "omm", "all", "gz", "zip"],
    "Measured Doppler": ["tsv", "dat", "tdm"],
}

INFO_PLIST = {
    "CFBundleExecutable": NAME,
    "LSMinimumSystemVersion": "14.4",  # that of the pinned Qt
    # Finder offers Open With for these. As an alternate, the program takes no double click away from another one.
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": name,
            "CFBundleTypeExtensions": suffixes,
            "CFBundleTypeRole": "Editor" if name == "Session" else "Viewer",
            "LSHandlerRank": "Alternate",
        }
        for name, suffixes in _DOCUMENT_SUFFIXES.items()
    ],
}
