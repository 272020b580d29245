# Prints the measurements of a made-up service with $1 workers and a cache of $2.
echo "{\"rate\": $(($1 * 10 + $2)), \"p99\": $((400 / $2 + $1)), \"errors\": 0}"
