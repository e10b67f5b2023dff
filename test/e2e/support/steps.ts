// What a person does at the desk, by the names that they see.
import { AxeBuilder } from '@axe-core/playwright';
import { expect, type Locator, type Page } from '@playwright/test';

export function csv(...rows: string[]): string {
  return ['recipient,amount,token,chain,reference,memo', ...rows].join('\n');
}

export function button(scope: Page | Locator, name: string | RegExp): Locator {
  return scope.getByRole('button', { name, exact: true });
}

export function row(scope: Page | Locator, text: string): Locator {
  return scope.getByRole('row').filter({ hasText: text });
}

/** The value beside a label, in a list of facts or figures. */
export function fact(scope: Page | Locator, label: string): Locator {
  return scope.locator(`dt:text-is("${label}") + dd`);
}

export async function goTo(page: Page, screen: string): Promise<void> {
  await page.getByRole('navigation').getByRole('link', { name: screen }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(screen);
}

export async function dropFile(page: Page, name: string, text: string): Promise<void> {
  await goTo(page, 'Batches');
  await drop(page, name, text);
  await expect(page.getByLabel('Payout rows')).toBeVisible();
}

/** On whatever is showing. */
export async function drop(page: Page, name: string, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const data = new DataTransfer();
      data.items.add(new File([file.text], file.name));
      return data;
    },
    { name, text },
  );
  await page.locator('main').dispatchEvent('drop', { dataTransfer });
}

export async function simulate(page: Page): Promise<void> {
  await button(page, /^Simulate [\d,]+ transfers?$/).click();
}

export function sendButton(page: Page): Locator {
  return button(page, /^Send .* transfers?$/);
}

export function progress(page: Page): Locator {
  return page.getByRole('region', { name: 'Progress' });
}

/** Drops a file, simulates it and approves it. */
export async function pay(page: Page, name: string, text: string): Promise<void> {
  await dropFile(page, name, text);
  await simulate(page);
  await sendButton(page).click();
  await expect(progress(page)).toBeVisible();
}

export async function confirm(page: Page, label: string, answer: string): Promise<void> {
  await button(page, label).click();
  await button(page.getByRole('dialog'), answer).click();
}

export async function inPracticeControls(
  page: Page,
  work: (controls: Locator) => Promise<void>,
): Promise<void> {
  const controls = page.getByRole('dialog', { name: /^Practice controls/ });

  await button(page, /^Practice controls/).click();
  await work(controls);
  await page.keyboard.press('Escape');
  await expect(controls).toBeHidden();
}

export function moveClock(page: Page, jump: string): Promise<void> {
  return inPracticeControls(page, async (controls) => {
    const clock = controls.getByText('The chains read');
    const before = await clock.innerText();

    await button(controls, jump).click();
    // Down to the hour, since the seconds move by themselves.
    await expect(clock).not.toContainText(before.replace(/:.*/, ''));
  });
}

/** Passes axe, and fits the window without sideways scrolling. */
export async function expectAccessible(page: Page): Promise<void> {
  // A colour caught halfway through a fade would be judged for its contrast.
  await page.waitForFunction(() =>
    document.getAnimations().every((animation) => !(animation instanceof CSSTransition)),
  );

  // Left to itself, the builder loads axe anew for each check, and reports every node that passes.
  const isLoaded = await page.evaluate(() => 'axe' in window);
  const { violations } = await new AxeBuilder({ page, axeSource: isLoaded ? ';' : undefined })
    .options({ resultTypes: ['violations'] })
    .setLegacyMode()
    .analyze();
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  expect(found, 'axe violations').toEqual([]);

  const sideways = await page.evaluate(() =>
    [...document.querySelectorAll('html, div')]
      .filter((box) => box.tagName === 'HTML' || getComputedStyle(box).overflowX === 'auto')
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => box.className),
  );
  expect(sideways, 'boxes that scroll sideways').toEqual([]);
}
