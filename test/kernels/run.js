// asc finds the transform only from a configuration whose path is absolute.
import { fileURLToPath } from "node:url";
import { asp } from "@as-pect/cli";

const configuration = fileURLToPath(new URL("asconfig.json", import.meta.url));
await asp([...process.argv.slice(0, 2), "--config", "test/kernels/as-pect.config.js", "--as-config", configuration, "--summary"]);
