import js from "@eslint/js";
import globals from "globals";
import { readdirSync, readFileSync } from "node:fs";

// A script opts into both checks, this one and TypeScript's, with its first line.
const FOLDER = "dashboard/frontend";
const checked = readdirSync(FOLDER, { recursive: true })
  .map((name) => `${FOLDER}/${name.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".js") && readFileSync(path, "utf8").startsWith("// @ts-check"));

export default [
  { ignores: ["**/*.js", ...checked.map((path) => `!${path}`), ".venv/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
