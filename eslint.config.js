import js from "@eslint/js";
import globals from "globals";

// The modules that import each other. The other scripts are joined as they are served.
const modules = ["map/format.js", "map/mixer.js", "offline/*.js", "widgets/{action,dom,finder}.js", "work/preview.js"];

export default [
  { ignores: ["**/*.js", ...modules.map((name) => `!dashboard/frontend/${name}`), ".venv/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
