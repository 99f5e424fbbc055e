from systemserver.cli import main

main()
