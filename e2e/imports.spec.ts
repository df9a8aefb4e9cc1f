import { workbookOf } from "@/tests/support/workbook";
import { expectAccessible } from "./support/axe";
import { expect, test } from "./support/staff";

test("an operator says which sheet and which column of a workbook is which", async ({ server, staff }) => {
  const header = ["Account", "Username", "MMR", "Équipe", "Client"];
  const buffer = workbookOf({
    Spring: [header, ["okta|1", "Old name", 1200, "Owls", "2.9"]],
    Summer: [header, ["okta|1", "Zoë", 1610.5, "Owls", "2.10"], ["okta|2", "Yan", 1490, "Foxes", "2.9"]],
  });
  const page = await staff("operator", "/admin/players?tab=files");
  await page.getByLabel("Player file").setInputFiles({ name: "season.xlsx", mimeType: "application/zip", buffer });
  await page.getByLabel("Header of the column that holds the ids").fill("Account");
  await page.getByRole("button", { name: "Read again" }).click();
  await expect(page.getByText('Read the sheet "Spring"')).toBeVisible();
  await page.getByLabel("Sheet", { exact: true }).selectOption("Summer");
  await expect(page.getByText('Read the sheet "Summer"')).toBeVisible();
  await expect(page.getByText("No name column was found")).toBeVisible();

  await page.getByLabel("Take “Username” for").selectOption("Name");
  await page.getByLabel("Take “MMR” for").selectOption("Rating in ranked-1v1");
  await expect(page.getByRole("table", { name: "Changes" })).toContainText("ratings.ranked-1v1: 1610.5");
  await expect(page.getByText("column was found")).toHaveCount(0);
  await expectAccessible(page);
  await page.getByRole("button", { name: "Import 2 players" }).click();
  await expect(page.getByRole("row").filter({ hasText: "season.xlsx" })).toContainText("Done");
  expect(await server.api("GET", "/players/okta%7C1")).toMatchObject({
    name: "Zoë",
    attributes: { Equipe: "Owls", Client: "2.10" },
    ratings: { "ranked-1v1": { rating: 1610.5 } },
  });
});
