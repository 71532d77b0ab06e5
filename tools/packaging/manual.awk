# Makes the man page or a shell's completion from the command's own help, so that neither can drift.
#   awk -f manual.awk -v format=man|bash|zsh|fish -v program=PATH -v version=X.Y.Z

function fail(message) {
    print "manual.awk: " message > "/dev/stderr"
    exit 1
}

# Calls take() for each line of one help. Command 0 is the program itself.
function read_help(c,    command, line, section) {
    command = "\"" program "\" " name[c] " --help"
    while ((command | getline line) > 0) {
        if (line == "") section = ""
        if (line ~ /^(Commands|Chips|Formats|Options):$/) section = line
        else take(c, section, line)
    }
    if (close(command) != 0 || usage[c] == "")
        fail("cannot run " program "; after a cross build, set NATIVE_LUMIWIRE to one that runs here")
}

function take(c, section, line,    words, rest) {
    split(line, words, " ")
    rest = line
    sub(/^ *[^ ]+ +/, "", rest)
    if (line ~ /^Usage: /) {
        usage[c] = rest
    } else if (section == "Commands:") {
        name[++commands] = words[1]
        summary[commands] = rest
    } else if (section == "Chips:") {
        chip[++chips] = words[1]
        chip_summary[chips] = rest
        chip_names = chip_names (chips > 1 ? " " : "") tolower(words[1])
    } else if (section == "Formats:") {
        input[++inputs] = words[1]
        input_summary[inputs] = rest
        input_names = input_names (inputs > 1 ? " " : "") words[1]
    } else if (section == "Options:") {
        take_option(c, ++options[c], words[1], line ~ /^  --[^ ]+ [^ ]/ ? words[2] : "", rest)
    } else if (line != summary[c] ".") {
        text[c, ++lines[c]] = line
    }
}

# An option's choices are the chips, the formats, its value as in "a|b", or a list that begins its help.
function take_option(c, o, word, argument, rest,    list) {
    if (word !~ /^--[a-z-]+$/) fail("'" word "' is among the options of " name[c])
    if (argument != "") sub(/^[^ ]+ +/, "", rest)
    option[c, o] = word
    value[c, o] = argument
    help[c, o] = rest
    if (word == "--chip") list = chip_names
    else if (word == "--from") list = input_names
    else if (argument ~ /\|/) list = argument
    else if (argument !~ /=/ && match(rest, /^([a-z0-9]+, )*[a-z0-9]+ or [a-z0-9]+/))
        list = substr(rest, 1, RLENGTH)
    gsub(/, | or |\|/, " ", list)
    choices[c, o] = list
}

function replaced(string, old, new,    at, result) {
    while ((at = index(string, old)) > 0) {
        result = result substr(string, 1, at - 1) new
        string = substr(string, at + length(old))
    }
    return result string
}

function quoted(string) {
    return "'" replaced(string, "'", "'\\''") "'"
}

function roff(string) {
    string = replaced(replaced(replaced(string, "\\", "\\e"), "-", "\\-"), "'", "\\(aq")
    return (string ~ /^\./ ? "\\&" : "") string
}

# Indented lines keep their layout.
function man_text(c,    i, line, kept, gap, begun) {
    for (i = 1; i <= lines[c] + 1; i++) {
        line = text[c, i]
        if (kept && line !~ /^ /) print ".fi"
        if (line != "" && gap && (begun || c != 0)) print ".PP"
        else if (line ~ /^[^ ]/ && text[c, i - 1] ~ /^[^ ].*\.$/) print ".br"
        if (!kept && line ~ /^ /) print ".nf"
        if (line != "") print roff(line)
        kept = line ~ /^ /
        gap = line == ""
        begun = begun || !gap
    }
}

function man(    c, o) {
    print ".TH LUMIWIRE 1 \"\" \"lumiwire " version "\"\n.nh\n.ad l\n.SH NAME"
    print "lumiwire \\- decode, check and make the bus traffic of Lumissil LED drivers\n.SH SYNOPSIS"
    for (c = 1; c <= commands; c++)
        print (c > 1 ? ".br\n" : "") "\\fBlumiwire " name[c] "\\fR" \
              roff(substr(usage[c], length("lumiwire " name[c]) + 1))
    print ".SH DESCRIPTION"
    man_text(0)
    print ".SH COMMANDS"
    for (c = 1; c <= commands; c++) {
        print ".SS " name[c] "\n" roff(summary[c]) "."
        for (o = 1; o <= options[c]; o++)
            print ".TP\n\\fB" roff(option[c, o]) "\\fR" \
                  (value[c, o] == "" ? "" : " \\fI" roff(value[c, o]) "\\fR") "\n" roff(help[c, o])
        man_text(c)
    }
    print ".SH CHIPS"
    for (c = 1; c <= chips; c++) print ".TP\n.B " chip[c] "\n" roff(chip_summary[c])
    print ".SH FORMATS"
    for (c = 1; c <= inputs; c++) print ".TP\n.B " roff(input[c]) "\n" roff(input_summary[c])
    print ".SH SEE ALSO\n.BR sigrok\\-cli (1)"
}

function bash(    c, o, list) {
    print "_lumiwire() {"
    print "    local word=${COMP_WORDS[COMP_CWORD]} at=$((COMP_CWORD - 1)) choices="
    print "    # Bash splits --chip=0x15=NAME at each equals sign."
    print "    [[ $word == = ]] && word= at=$COMP_CWORD"
    print "    while [[ $at -gt 1 && ${COMP_WORDS[at]} == = ]]; do"
    print "        [[ ${COMP_WORDS[at - 1]} == --* ]] && at=$((at - 1)) || at=$((at - 2))"
    print "    done"
    print "    case $COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[at]}:$word in"
    for (c = 1; c <= commands; c++) list = list name[c] " "
    print "    1:*) choices=" quoted(list "--help --version") " ;;"
    for (c = 1; c <= commands; c++) {
        list = ""
        for (o = 1; o <= options[c]; o++) {
            list = list option[c, o] " "
            if (choices[c, o] != "")
                print "    *:" name[c] ":" option[c, o] ":*) choices=" quoted(choices[c, o]) " ;;"
        }
        print "    *:" name[c] ":*:-*) choices=" quoted(list "--help") " ;;"
    }
    print "    esac"
    print "    COMPREPLY=($(compgen -W \"$choices\" -- \"$(tr '[:upper:]' '[:lower:]' <<< \"$word\")\"))"
    print "}\ncomplete -o default -F _lumiwire lumiwire"
}

function zsh(    c, o, words) {
    print "#compdef lumiwire\nif (( CURRENT == 2 )); then\n    local -a names=("
    for (c = 1; c <= commands; c++) print "        " quoted(name[c] ":" summary[c])
    print "    )\n    _describe command names\n    return\nfi\nshift words\n(( CURRENT-- ))"
    print "case $words[1] in"
    for (c = 1; c <= commands; c++) {
        print name[c] ") _arguments --help \\"
        for (o = 1; o <= options[c]; o++) {
            words = "[" replaced(replaced(help[c, o], "]", "\\]"), ":", "\\:") "]"
            if (value[c, o] != "") words = "=" words ":" value[c, o] ":"
            if (choices[c, o] != "") words = words "(" choices[c, o] ")"
            else if (value[c, o] == "PATH") words = words "_files"
            print "    " quoted("*" option[c, o] words) " \\"
        }
        print "    '*:file:_files' ;;"
    }
    print "esac"
}

function fish(    c, o) {
    for (c = 1; c <= commands; c++) {
        print "complete -c lumiwire -n __fish_use_subcommand -f -a " name[c] " -d " quoted(summary[c])
        for (o = 1; o <= options[c]; o++)
            print "complete -c lumiwire -n '__fish_seen_subcommand_from " name[c] "' -l " \
                  substr(option[c, o], 3) (value[c, o] == "" ? "" : value[c, o] == "PATH" ? " -r" : " -x") \
                  (choices[c, o] == "" ? "" : " -a " quoted(choices[c, o])) " -d " quoted(help[c, o])
    }
}

BEGIN {
    for (current = 0; current <= commands; current++) read_help(current)
    if (commands == 0 || chips == 0) fail("the help lists no commands, or no chips")
    if (format == "man") man()
    else if (format == "bash") bash()
    else if (format == "zsh") zsh()
    else if (format == "fish") fish()
    else fail("there is no format '" format "'")
}
