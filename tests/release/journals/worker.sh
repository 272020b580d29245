while read -r line; do
    id=${line#*: }; id=${id%%,*}
    a=${line#*\"a\": }; a=${a%%[!0-9]*}
    case $a in
        9) echo "{\"id\": $id, \"skip\": true}" ;;
        *) echo "{\"id\": $id, \"value\": $a.5}" ;;
    esac
done
