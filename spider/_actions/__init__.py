"""What may never be requested: the URLs that would act in the user's name."""
