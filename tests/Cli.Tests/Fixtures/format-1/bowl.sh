# Counts its calls, and fails on a part of the range.
echo >> "$CALLS"
awk "BEGIN { if ($2 > 4) exit 3; print ($1)^2 + ($2 - 1)^2 }"
