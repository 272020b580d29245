# Answers each request with two measurements.
while read -r line; do
    id=$(echo "$line" | sed 's/.*"id": *\([0-9]*\).*/\1/')
    a=$(echo "$line" | sed 's/.*"a": *\([0-9]*\).*/\1/')
    echo "{\"id\": $id, \"values\": {\"up\": $a, \"down\": $((100 - a))}}"
done
