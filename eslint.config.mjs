// ESLint and its rules are installed outside the project, by .ci/run.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export default [
  { ignores: ["dist/", "cmd/vscode/build/"] },
  require("@eslint/js").configs.recommended,
  ...require("typescript-eslint").configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    // The page's scripts are joined into one and share their top-level names, which tsc checks.
    files: ["reports/pictures/assets/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
