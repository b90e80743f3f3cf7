-- For wrk: asks for 20,000 pages, ten times what the cache holds, so that it keeps turning over.
-- Half of the requests are for the 1,000 that are most popular.

local requests = {}

function init()
  for number = 1, 20000 do
    requests[number] = wrk.format("GET", "/collatz/" .. number)
  end
end

function request()
  return requests[math.random(math.random(2) == 1 and 1000 or #requests)]
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("result: requests      %d", summary.requests))
  print(string.format("result: failed        %d", failed))
  print(string.format("result: per second    %.0f", summary.requests / summary.duration * 1e6))
  for _, share in ipairs({50, 99, 99.9, 99.99}) do
    print(string.format("result: p%-12g %.2f ms", share, latency:percentile(share) / 1000))
  end
  print(string.format("result: slowest       %.2f ms", latency.max / 1000))
end
