from ovenroom.cli import main

main()
