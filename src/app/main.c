#include "app/application.h"
#include "base/i18n.h"

int main(int argc, char **argv) {
    tl_i18n_init();
    g_set_application_name("Thetalag");
    g_autoptr(TlApplication) application = tl_application_new();
    return g_application_run(G_APPLICATION(application), argc, argv);
}
