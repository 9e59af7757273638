import sys

from walkedu.apps.cli import main

sys.exit(main())
