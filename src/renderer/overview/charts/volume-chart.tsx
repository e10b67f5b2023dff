import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { magnitudeOf, spokenTotal } from '../../../shared/amount.ts';
import type { Activity } from '../../../shared/overview.ts';
import { Totals } from '../../components/amount.tsx';
import { ChartTable } from './chart-table.tsx';
import classes from './charts.module.css';
import { AXIS, BAR, TOOLTIP } from './look.ts';
import { Tip } from './tip.tsx';

type Day = Activity['days'][number];

const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 2 });

export default function VolumeChart({ days }: Pick<Activity, 'days'>): ReactNode {
  const bars = days.map(({ day, amounts }) => ({
    day,
    volume: amounts.reduce((volume, money) => volume + magnitudeOf(money), 0),
  }));

  return (
    <>
      <BarChart
        responsive
        className={classes.chart}
        data={bars}
        margin={{ top: 10, right: 12 }}
        aria-label="Volume by day. The arrow keys move between days."
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...AXIS}
          dataKey="day"
          tickFormatter={nameOfDay}
          interval="equidistantPreserveEnd"
          minTickGap={24}
          height={24}
        />
        <YAxis
          {...AXIS}
          tickFormatter={(volume) => COMPACT.format(volume)}
          niceTicks="snap125"
          width={48}
        />
        <Tooltip
          {...TOOLTIP}
          content={({ label }) => <DayTip day={days.find(({ day }) => day === label)} />}
        />
        <Bar {...BAR} dataKey="volume" maxBarSize={36} radius={[2, 2, 0, 0]} />
      </BarChart>

      <ChartTable
        caption="Days on which something was delivered"
        headings={['Day', 'Transfers', 'Amount']}
        rows={days
          .filter(({ transfers }) => transfers > 0)
          .map(({ day, transfers, amounts }) => [
            nameOfDay(day),
            String(transfers),
            spokenTotal(amounts),
          ])}
      />
    </>
  );
}

function DayTip({ day }: { day: Day | undefined }): ReactNode {
  if (!day) return null;

  return (
    <Tip name={nameOfDay(day.day)} transfers={day.transfers}>
      <Totals of={day.amounts} />
    </Tip>
  );
}

function nameOfDay(day: string): string {
  return DAY.format(new Date(day));
}
