import sys

from walkedu.cli import main

sys.exit(main())
