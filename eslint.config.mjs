// ESLint and its rules are installed outside the project, by .ci/run.
import { createRequire } from "node:module";

const { configs } = createRequire(import.meta.url)("@eslint/js");

export default [
  configs.recommended,
  {
    // The page's scripts are joined into one and share their top-level names, which tsc checks.
    files: ["reports/pictures/assets/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
