from labreport._cli.entry_point import main

main()
