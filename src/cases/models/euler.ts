export * from "./elliptic.js";
