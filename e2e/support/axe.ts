import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

const AXE_FILE = createRequire(import.meta.resolve("@axe-core/playwright")).resolve("axe-core/axe.min.js");
/** Given its default, AxeBuilder sends a page all of axe twice for each analysis. */
const LOADED_ALREADY = "undefined";

async function loadAxe(page: Page): Promise<void> {
  for (const frame of page.frames()) {
    if (!(await frame.evaluate(() => "axe" in window))) await frame.evaluate(readFileSync(AXE_FILE, "utf8"));
  }
}

/** Fails on any serious or critical violation in the page as it stands, in the dark theme and in the light. */
export async function expectAccessible(page: Page): Promise<void> {
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
  await loadAxe(page);
  for (const colorScheme of ["dark", "light"] as const) {
    // A colour that is still fading from the other theme would be judged halfway.
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const axe = new AxeBuilder({ page, axeSource: LOADED_ALREADY })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] });
    // Themes differ only in colour, so the other rules need to run once.
    const { violations } = await (
      colorScheme === "dark" ? axe.withRules(["color-contrast", "link-in-text-block"]) : axe
    ).analyze();
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
    expect(serious, `${page.url()} in the ${colorScheme} theme`).toEqual([]);
  }
}
