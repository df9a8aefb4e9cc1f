/** Every size, depth and rate that the server enforces. docs/limits.md explains them. */
export const LIMITS = {
  // Any request
  bodyBytes: 256 * 1024,
  socketPacketBytes: 256 * 1024,
  nestingDepth: 32,
  idLength: 64,
  nameLength: 64,
  noteLength: 500,
  urlLength: 2000,
  pageSize: 200,
  selectionSize: 200,
  callsPerBatch: 100,

  // Accounts
  passwordLength: 128,
  staff: 500,
  apiKeys: 200,
  allowedOrigins: 50,

  // Profiles and tickets
  attributesPerPlayer: 64,
  attributeBytesPerPlayer: 8 * 1024,
  attributeTextLength: 256,
  attributeListItems: 64,
  filtersPerTicket: 16,
  regions: 32,
  latencyMs: 60_000,
  rating: 100_000,
  blocksPerPlayer: 200,
  recentMatchesForRematch: 100,
  partySize: 10,
  tokenTtlMinutes: 525_600,

  // Queues
  queues: 200,
  attributesPerQueue: 32,
  valuesPerChoice: 64,
  rulesPerQueue: 32,
  stepsPerRule: 16,
  edgesPerRule: 64,
  playersPerMatch: 100,
  cooldownSteps: 16,
  recentArrivals: 500,
  durationSeconds: 30 * 24 * 3600,

  // Files and simulations
  playerFileBytes: 256 * 1024 * 1024,
  fileColumns: 1000,
  importBytes: 32 * 1024 * 1024,
  importRows: 200_000,
  openImports: 10,
  simulatedPlayers: 2_000_000,
  previewPlayers: 200_000,
  bots: 2000,

  // Channels
  channelNameLength: 128,
  messageBytes: 32 * 1024,
  signalBytes: 64,
  presenceStateBytes: 1024,
  customDataBytes: 8 * 1024,
  subscriptionsPerConnection: 200,
  channelsPerGroup: 2000,
  unsentBytesPerConnection: 4 * 1024 * 1024,
  grantTtlMinutes: 525_600,

  // Calls to the outside
  webhooks: 20,
  outboundReplyBytes: 64 * 1024,

  // Insights
  metrics: 100,
  decisions: 100,
  rowsPerDecision: 20,
  dashboards: 50,
  chartsPerDashboard: 24,
  eventBytes: 8 * 1024,
  eventMappings: 100,
  splitsPerMetric: 50,
  metricWindowSeconds: 30 * 24 * 3600,
  previewFileBytes: 4 * 1024 * 1024,
  previewsAtOnce: 2,
  previewSeconds: 600,
  backgroundPreviewsAtOnce: 1,
  backgroundPreviewSeconds: 120,
  sweepPoints: 12,

  // How long things are kept
  ticketRetentionDays: 14,
  eventRetentionDays: 7,
  firingRetentionDays: 90,
  idlePartyDays: 1,
  importPreviewMinutes: 60,
  resolvedReportDays: 365,

  // Connections and rates
  connectionsPerPlayer: 10,
  connectionsPerAddress: 5000,
  commandsPerPlayerPer10Seconds: 500,
  requestsPerPlayerPerSecond: 50,
  messagesPerPlayerPer10Seconds: 100,
  signalsPerPlayerPer10Seconds: 100,
  eventsPerPlayerPer10Seconds: 100,
  requestsPerKeyPerSecond: 2000,
  requestsPerAddressPerSecond: 500,
  signInsPerAddressPerMinute: 10,
  signInsPerAccountPer15Minutes: 30,
  guestsPerAddressPerMinute: 300,
  reportsPerPlayerPerHour: 10,
  commandsWaiting: 50_000,
} as const;
