/* The emgcore command. Its code is in libemgcore_cli.so, of which the loader picks the best build for this CPU. */
int emgcore_main(int argc, char **argv);

int main(int argc, char **argv) { return emgcore_main(argc, argv); }
