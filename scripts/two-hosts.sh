#!/usr/bin/env bash
# Runs the core conformance cases on two ranks in two network namespaces, so that they talk over TCP as two hosts would.
# It needs root, iproute2 and Open MPI.
set -euo pipefail
cd "$(dirname "$0")/.."
node scripts/build.mjs node

name="tensorc-$$"
folder="$(mktemp -d)"
clean_up() {
  for host in 1 2; do ip netns delete "$name-$host" 2>/dev/null || true; done
  rm -rf "$folder"
}
trap clean_up EXIT

for host in 1 2; do ip netns add "$name-$host"; done
ip link add wire netns "$name-1" type veth peer name wire netns "$name-2"
for host in 1 2; do
  ip -n "$name-$host" address add "192.0.2.$host/24" dev wire
  ip -n "$name-$host" link set wire up
  ip -n "$name-$host" link set lo up
  echo "192.0.2.$host slots=1" >>"$folder/hosts"
done

# Stands in for ssh: it enters the second namespace, under a host name of its own.
cat >"$folder/enter" <<END
#!/bin/sh
shift
exec ip netns exec "$name-2" unshare --uts sh -c "hostname second; \$*"
END
chmod +x "$folder/enter"

received() { ip netns exec "$name-2" cat /sys/class/net/wire/statistics/rx_bytes; }
ip netns exec "$name-1" env OMPI_MCA_plm_rsh_agent="$folder/enter" OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp \
  node dist/node/cli.js run test/conformance/run.mjs -n 2 --mpi openmpi --hostfile "$folder/hosts" -- --every 4 core
echo "$(received) bytes crossed the wire to the second host"
[ "$(received)" -gt 100000 ]
