import type { ReactNode } from "react";
import { Area, AreaChart, CartesianGrid, ResponsiveContainer, Tooltip, XAxis, YAxis } from "recharts";

const STEP = 20;
const TICKS = { tick: { fill: "var(--color-muted)", fontSize: 11 }, tickLine: false, axisLine: false };

function Reading({ payload }: { payload?: readonly { value?: unknown }[] }): ReactNode {
  return (
    <p className="rounded-md border bg-surface px-2 py-1 font-bold shadow-overlay">
      {String(payload?.[0]?.value ?? "")}
    </p>
  );
}

/** `ratings` is oldest first. Unlike the dashboard's charts it does not start at 0, where a rating never is. */
export default function RatingChart({ ratings, label }: { ratings: number[]; label: string }): ReactNode {
  const data = ratings.map((rating, match) => ({ match, rating: Math.round(rating) }));
  const domain = [
    Math.floor(Math.min(...ratings) / STEP - 0.25) * STEP,
    Math.ceil(Math.max(...ratings) / STEP + 0.25) * STEP,
  ];
  return (
    <figure aria-label={label}>
      <ResponsiveContainer height={190}>
        <AreaChart data={data} margin={{ top: 8, right: 8, bottom: 8, left: 0 }} aria-label={label}>
          <defs>
            <linearGradient id="rating-fill" x2="0" y2="1">
              <stop stopColor="var(--color-chart-1)" stopOpacity={0.35} />
              <stop offset="1" stopColor="var(--color-chart-1)" stopOpacity={0} />
            </linearGradient>
          </defs>
          <CartesianGrid vertical={false} stroke="var(--color-line)" />
          <XAxis dataKey="match" hide />
          <YAxis {...TICKS} width={40} domain={domain} allowDecimals={false} />
          <Tooltip content={Reading} isAnimationActive={false} cursor={{ stroke: "var(--color-line-strong)" }} />
          <Area
            dataKey="rating"
            stroke="var(--color-chart-1)"
            strokeWidth={2.5}
            fill="url(#rating-fill)"
            dot={data.length <= 30}
            isAnimationActive={false}
          />
        </AreaChart>
      </ResponsiveContainer>
      <figcaption className="text-center text-xs text-muted">Rating after each match, oldest first</figcaption>
    </figure>
  );
}
