# Passes nine draws in ten from a=12 on, and one in ten below. The seed decides which.
if [ "$1" -ge 12 ]; then chance=9; else chance=1; fi
test $((MONOSEEK_SEED / 7 % 10)) -lt $chance
