#!/usr/bin/env python
from mci.site.cli import main

if __name__ == "__main__":
    main()
