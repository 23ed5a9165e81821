# SPDX-License-Identifier: MIT
# Refuses an #include that crosses the layers of docs/hacking.md. Takes C files, named from the top.

BEGIN {
	# Each folder of tools/ may use lib/ and those before it.
	count = split("common kernels target guest launch results runner report bench faults " \
		      "tables decode commands", order)
	below = "lib lib/kms lib/measure"
	for (i = 1; i <= count; i++)
		may_use["tools/" order[i]] = below = below " tools/" order[i]
	may_use["tools"] = below

	may_use["sim"] = "sim"
	may_use["lib"] = "lib"
	may_use["lib/kms"] = "lib lib/kms"
	may_use["lib/measure"] = "lib lib/measure"
	may_use["tests/calls"] = "lib lib/kms tests/calls"
	may_use["tests/actors"] = "lib lib/kms tests/actors"
	may_use["tests"] = "lib lib/kms tests/calls tests/actors"
	may_use["benchmarks"] = "lib lib/kms lib/measure benchmarks"
}

function layer(path, parts) {
	return split(path, parts, "/") > 2 && parts[1] ~ /^(lib|tools|tests)$/ ? \
		parts[1] "/" parts[2] : parts[1]
}

# The other subfolders of tests/ test the product, and may use any of it.
/^#[ \t]*include[ \t]*("|<(lib|sim|tools|tests|benchmarks)\/)/ && \
(FILENAME !~ /^tests\/.*\// || layer(FILENAME) in may_use) {
	split($0, words, /["<>]/)
	if (words[2] ~ /\.\./ || !index(" " may_use[layer(FILENAME)] " ", " " layer(words[2]) " ")) {
		printf "%s:%d: %s/ may not include %s\n", FILENAME, FNR, layer(FILENAME), words[2]
		failed = 1
	}
}

END { exit failed }
