import { SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import type { MonthView } from '../../shared/statement.ts';
import { Section } from '../components/section.tsx';
import { ChartTable } from '../overview/charts/chart-table.tsx';
import classes from '../overview/charts/charts.module.css';
import { AXIS, BAR, TOOLTIP } from '../overview/charts/look.ts';
import { nameOfMonth } from './words.ts';

type Props = Pick<MonthView, 'months'>;

const CHARTED_MONTHS = 12;
const DOLLARS = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 2 });

export default function MonthCharts({ months }: Props): ReactNode {
  const latest = months.slice(-CHARTED_MONTHS);

  return (
    <SimpleGrid cols={2}>
      <MonthChart title="Dollar stablecoins at each month’s end" of="balance" months={latest} />
      <MonthChart title="Fees and priced gas, in dollars" of="cost" months={latest} />
    </SimpleGrid>
  );
}

function MonthChart({
  title,
  of,
  months,
}: Props & { title: string; of: 'balance' | 'cost' }): ReactNode {
  const bars = months.map((each) => ({ name: nameOfMonth(each.month, 'short'), value: each[of] }));

  return (
    <Section title={title}>
      <BarChart
        responsive
        className={classes.chart}
        style={{ flex: 'none', height: 120 }}
        data={bars}
        margin={{ top: 10, right: 12 }}
        aria-label={`${title}. The arrow keys move between months.`}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis {...AXIS} dataKey="name" minTickGap={16} height={24} />
        <YAxis
          {...AXIS}
          tickFormatter={(value) => COMPACT.format(value)}
          tickCount={3}
          width={48}
        />
        <Tooltip
          {...TOOLTIP}
          content={({ label }) => (
            <div className={classes.tip} role="status">
              {label}: {DOLLARS.format(bars.find(({ name }) => name === label)?.value ?? 0)}
            </div>
          )}
        />
        <Bar {...BAR} dataKey="value" maxBarSize={36} radius={[2, 2, 0, 0]} />
      </BarChart>
      <ChartTable
        caption={title}
        headings={['Month', 'Dollars']}
        rows={bars.map(({ name, value }) => [name, DOLLARS.format(value)])}
      />
    </Section>
  );
}
