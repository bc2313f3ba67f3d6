#!/bin/sh
# Double-click to install xlsolver, or to upgrade it. If macOS refuses, allow it in Privacy & Security.
installer="$(dirname "$0")/install.py"

# The newest Python may not have all libraries yet. Apple's own is too old, and offers to install Xcode.
for version in 3.13 3.12 3.14 3.11 3; do
  for python in "/Library/Frameworks/Python.framework/Versions/$version/bin/python3" \
    "$(command -v "python$version")" "/opt/homebrew/bin/python$version" "/usr/local/bin/python$version"; do
    if [ "$python" != /usr/bin/python3 ] && "$python" "$installer" --suitable 2>/dev/null; then
      exec "$python" "$installer"
    fi
  done
done

echo "xlsolver needs Python 3.11 or later, which is free."
echo "Install Python 3.13 from https://www.python.org/downloads/macos/ and double-click this file again."
exit 1
