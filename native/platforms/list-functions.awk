# Reads emgcore.h, and prints a line for each function: GIVES(result, name, (parameters), (arguments), is_rt), or
# DOES(...) for one that returns nothing.
/^\/\*|^$/ { is_marked_rt = /^\/\* \[rt\]/ }
/^(emg_status |void |const char \*)emg_/ { declaration = "" ; within = 1 }
within { declaration = declaration " " $0 }
within && /\);/ {
    within = 0
    gsub(/ +/, " ", declaration)
    match(declaration, /emg_[a-z0-9_]+\(/)
    result = substr(declaration, 2, RSTART - 2)
    name = substr(declaration, RSTART, RLENGTH - 1)
    parameters = substr(declaration, RSTART + RLENGTH)
    sub(/\);.*/, "", parameters)

    arguments = ""
    count = parameters == "void" ? 0 : split(parameters, each, ",")
    for (i = 1; i <= count; i++) {
        match(each[i], /[a-z0-9_]+$/)
        arguments = arguments (i > 1 ? ", " : "") substr(each[i], RSTART)
    }
    is_rt = is_marked_rt && name !~ /_destroy$/
    print (result == "void " ? "DOES(" : "GIVES(") result ", " name ", (" parameters "), (" arguments "), " is_rt ")"
}
