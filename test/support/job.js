// One rank of a job that a file's tests share. It runs each module that they name, and answers with its default export.
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { createRuntime } from "../../dist/lib/index.js";

const { rank } = await createRuntime();
const socket = connect(process.argv[2]);
for await (const file of createInterface({ input: socket })) socket.write(`${JSON.stringify([rank, (await import(file)).default])}\n`);
