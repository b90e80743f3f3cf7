(DEFINE Quiet 'Hush)
