module rmlcheck

go 1.26.0
