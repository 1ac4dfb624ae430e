#include "base/monitor.h"

bool tl_monitor_continue(TlMonitor *monitor, double fraction_done) {
    return !monitor || monitor->report(monitor, fraction_done);
}

static bool report_part(TlMonitor *self, double fraction_done) {
    const TlMonitorPart *part = (const TlMonitorPart *)self;
    return tl_monitor_continue(part->whole, part->from + fraction_done * (part->to - part->from));
}

TlMonitorPart tl_monitor_part(TlMonitor *whole, double from, double to) {
    return (TlMonitorPart){.monitor = {report_part}, .whole = whole, .from = from, .to = to};
}
